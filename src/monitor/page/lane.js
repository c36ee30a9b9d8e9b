// One value of a chart: its title, its reading and its waveform.

/** @import { Change, Description } from "./api.js" */
/** @import { Scale } from "./waveform.js" */
import { forcedBadge } from "./controls.js";
import { draw, make, setAttribute, setText } from "./dom.js";
import { label } from "./language.js";
import { spell, spellAs } from "./values.js";
import { changeAt, waveform, xOf } from "./waveform.js";

export const heights = { bit: 20, word: 40 };

export class Lane {
  #reading = make("span", "reading");
  #grid = draw("path", { class: "grid" });
  #area = draw("path", { class: "area" });
  #line = draw("path", { class: "trace" });
  #cursor = draw("path", { class: "cursor" });
  #range = draw("text", { x: 4, y: 13 });

  /**
   * @param {Description} description
   * @param {Node[]} title What stands before its reading.
   * @param {Node[]} [controls] And after it.
   */
  constructor(description, title, controls = []) {
    const { name, type } = description;
    this.description = description;
    this.name = name;
    this.isBit = type === "bit";
    this.#reading.classList.toggle("bit", this.isBit);
    this.height = this.isBit ? heights.bit : heights.word;
    const svg = draw(
      "svg",
      { height: this.height },
      this.#grid,
      this.#area,
      this.#line,
      this.#range,
      this.#cursor,
    );
    this.plot = label(make("div", "plot", svg), "chart.lane", { name });
    this.plot.setAttribute("role", "img");
    const head = make("div", "head", ...title, forcedBadge(), this.#reading, ...controls);
    this.element = make("div", this.isBit ? "lane" : "lane word", head, this.plot);
    this.element.dataset.name = name;
  }

  /**
   * @param {Change[]} changes
   * @param {Scale} scale
   * @param {{now: number, cursor: number | null, grid: string}} chart
   */
  show(changes, scale, { now, cursor, grid }) {
    const { line, area, least, most } = waveform(changes, scale, {
      now,
      height: this.height,
      isBit: this.isBit,
    });
    const value = changes[changeAt(changes, cursor ?? Infinity)]?.[2] ?? null;
    setAttribute(this.#grid, "d", grid);
    setAttribute(this.#area, "d", area);
    setAttribute(this.#line, "d", line);
    setAttribute(this.#cursor, "d", cursor === null ? "" : `M${xOf(scale, cursor) + 0.5} 0v${this.height}`);
    setText(this.#range, !this.isBit && least < most ? `${spell(least)} … ${spell(most)}` : "");
    setText(this.#reading, spellAs(value, this.description));
    this.#reading.classList.toggle("on", this.isBit && Boolean(value));
  }
}
