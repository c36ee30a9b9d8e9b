// The edge of a pane, which the pointer or the arrow keys move.

import { find } from "./dom.js";
import { keep, recall } from "./storage.js";
import { clamp } from "./values.js";

const keyStep = 24;
const largestShare = 0.65;

/**
 * The pane lies to the right of its edge, or below it. Its size goes into the CSS variable `--ID-size`.
 * @param {string} id
 * @param {"width" | "height"} dimension
 * @param {number} least
 */
export function startSplitter(id, dimension, least) {
  const pane = find(id);
  const edge = find(`${id}-edge`);
  const across = dimension === "width";
  const size = () => pane.getBoundingClientRect()[dimension];

  /** @param {number} wanted */
  const resize = (wanted) => {
    const room = across ? innerWidth : innerHeight;
    const pixels = Math.round(clamp(wanted, least, room * largestShare));
    pane.style.setProperty(`--${id}-size`, `${pixels}px`);
    edge.setAttribute("aria-valuenow", String(Math.round((100 * pixels) / room)));
    return pixels;
  };
  /** A small window must not shrink the size that other tabs start with. @param {number} wanted */
  const choose = (wanted) => keep("settings", { [id]: resize(wanted) });

  const kept = recall("settings")[id];
  if (typeof kept === "number") resize(kept);

  edge.onpointerdown = (event) => edge.setPointerCapture(event.pointerId);
  edge.onpointermove = (event) => {
    if (!edge.hasPointerCapture(event.pointerId)) return;
    const { right, bottom } = pane.getBoundingClientRect();
    choose(across ? right - event.clientX : bottom - event.clientY);
  };
  edge.onkeydown = (event) => {
    if (event.key === (across ? "ArrowLeft" : "ArrowUp")) choose(size() + keyStep);
    if (event.key === (across ? "ArrowRight" : "ArrowDown")) choose(size() - keyStep);
  };
}
