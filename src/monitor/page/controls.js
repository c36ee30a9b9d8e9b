// The page's icons, and the buttons and badges that are made of them.

/** @import { Blanks, Phrase } from "./language.js" */
import { draw, make } from "./dom.js";
import { hint, label, say } from "./language.js";

/** Strokes on a grid of 16. */
const icons = {
  play: "M5 3v10l8-5z",
  pause: "M5.5 3.5v9M10.5 3.5v9",
  stop: "M4 4h8v8H4z",
  power: "M8 2v6M5 4.2a5 5 0 1 0 6 0",
  reset: "M3.5 3.5v9M12.5 3.5 6.5 8l6 4.5z",
  scan: "M13 8a5 5 0 1 1-1.7-3.75M12 1.5v3.2H8.8",
  step: "M8 2v7M5 6.5l3 3 3-3M4 13h8",
  record: "M8 4a4 4 0 1 0 0 8 4 4 0 0 0 0-8z",
  left: "M10 3.5 5.5 8l4.5 4.5",
  right: "M6 3.5 10.5 8 6 12.5",
  down: "M3.5 6 8 10.5 12.5 6",
  plus: "M8 3.5v9M3.5 8h9",
  minus: "M3.5 8h9",
  close: "M4.5 4.5l7 7M11.5 4.5l-7 7",
  tick: "M3.5 8.5l3 3 6-7",
  download: "M8 2.5v7.5M5 7.5l3 3 3-3M3 13.5h10",
  pencil: "M3 13l.7-3 7-7L13 5.3l-7 7z",
  bin: "M3 4.5h10M6.5 2.5h3M4.5 4.5l.5 9h6l.5-9",
  theme: "M6.5 2.5a5.7 5.7 0 1 0 7 7 5.2 5.2 0 0 1-7-7z",
  keys: "M1.5 4h13v8.5h-13zM4.5 7h.01M8 7h.01M11.5 7h.01M5.5 10h5",
  warning: "M8 2.2 14.3 13.3H1.7zM8 6.5v3M8 11.4v.01",
  fault: "M5.5 2h5L14 5.5v5L10.5 14h-5L2 10.5v-5zM6 6l4 4M10 6l-4 4",
  clock: "M8 2.5a5.5 5.5 0 1 0 0 11 5.5 5.5 0 0 0 0-11zM8 5v3.2l2 1.3",
  lock: "M4 7.5h8v6H4zM5.7 7.5V5a2.3 2.3 0 0 1 4.6 0v2.5",
  unlock: "M4 7.5h8v6H4zM5.7 7.5V4.5a2.3 2.3 0 0 1 4.5-.7",
  chart: "M1.5 11.5h3v-7h4v7h3v-7h3",
};

/** @typedef {keyof typeof icons} Icon */

/** @param {Icon} name */
export function icon(name) {
  return draw(
    "svg",
    { "class": `icon icon-${name}`, "viewBox": "0 0 16 16", "aria-hidden": "true" },
    draw("path", { d: icons[name] }),
  );
}

/**
 * Gives an element that icon, in place of any that it has.
 * @param {HTMLElement} element
 * @param {Icon} name
 */
export function setIcon(element, name) {
  element.querySelector(".icon")?.remove();
  element.prepend(icon(name));
}

/** Draws the icons that index.html asks for. */
export function drawIcons() {
  for (const element of document.querySelectorAll("[data-icon]")) {
    if (element instanceof HTMLElement) setIcon(element, /** @type {Icon} */ (element.dataset.icon));
  }
}

/** @param {string} classes @param {() => void} click @param {...(Node | string)} children */
export function button(classes, click, ...children) {
  const element = make("button", classes, ...children);
  element.type = "button";
  element.onclick = click;
  return element;
}

/** @param {Phrase} phrase @param {() => void} click @param {Blanks} [blanks] */
export function textButton(phrase, click, blanks) {
  return say(button("", click), phrase, blanks);
}

/** @param {Icon} name @param {Phrase} phrase @param {() => void} click @param {Blanks} [blanks] */
export function iconButton(name, phrase, click, blanks) {
  return label(button("quiet square", click, icon(name)), phrase, blanks);
}

/** The F that stands beside a forced value. It shows only inside an element of the class `forced`. */
export function forcedBadge() {
  const badge = make("span", "forced-badge", "F");
  badge.setAttribute("role", "img");
  return hint(label(badge, "forced"), "forced");
}

/**
 * Fills an element with a file, or a `file:line`, without its folders.
 * @template {HTMLElement} Kind
 * @param {Kind} element
 * @param {string} place
 */
export function showPlace(element, place) {
  const [, file, line = ""] = /^(?:.*\/)?(.*?)(:(?: step )?\d+)?$/s.exec(place) ?? [];
  element.classList.add("place");
  element.append(make("span", "", make("span", "clipped", file), line));
  element.title = place;
  return element;
}

/** What an empty list says. @param {Phrase} phrase */
export function emptyNote(phrase) {
  return say(make("p", "empty"), phrase);
}
