// One row of the ladder on screen: the server's drawing, its power flow and values, and the marks laid over
// it.

/** @import { Problem, Row } from "./api.js" */
/** @import { Ladder, Spot } from "./ladder.js" */
/** @import { Session } from "./session.js" */
import { icon } from "./controls.js";
import { clipped, draw, make, setText } from "./dom.js";
import { spell } from "./values.js";

/**
 * @typedef {object} Marks
 * @property {{row: number, target: number} | null} selected A target of -1 is the row as a whole.
 * @property {Map<string, "blocking" | "feeding">} why By `markKey`.
 * @property {Set<number>} hits The rows that a search found.
 * @property {string | null} sought The name whose cross reference is on show.
 * @property {Set<number>} breakpoints By row.
 * @property {Spot | null} next
 */

/**
 * Something that can be selected: a contact, a coil, a box, or a value in a line of source.
 * @typedef {object} Target
 * @property {SVGGraphicsElement} node
 * @property {number | null} statement
 * @property {string | null} bit
 * @property {string[]} names The bit, and then the values that it shows.
 */

export const noteHeight = 24;

/** All instances of a block share its drawn statements. @param {number} statement @param {string} [instance] */
export function markKey(statement, instance = "") {
  return `${statement} ${instance}`;
}

/** A cross, a tick, an F and an arrow, so that none relies on its colour. */
const badges = new Map([
  ["blocking", "M4.5 4.5l5 5m0-5l-5 5"],
  ["feeding", "M3.8 7.3l2.2 2.2 4.2-5"],
  ["forced", "M5 10.5v-7h4.5M5 7h3.5"],
  ["next", "M5 4v6l5-3z"],
]);

export class LadderRow {
  element = make("div");
  /** @type {Target[]} */
  targets = [];

  #index;
  #row;
  #instance;
  #svg;
  #overlay = draw("g", { class: "marks" });
  #lit;
  #values;
  #flow = "";

  /**
   * @param {number} index
   * @param {Row} row
   * @param {Problem[]} problems
   * @param {Ladder} ladder
   */
  constructor(index, row, problems, ladder) {
    this.#instance = ladder.instanceAt(index);
    this.#index = index;
    this.#row = row;
    this.#svg = draw("svg", {
      "class": "ladder",
      "viewBox": `0 0 ${row.width} ${row.height}`,
      "preserveAspectRatio": "none",
      "role": "img",
      "aria-label": row.text,
    });
    // The only markup that the page takes from outside. The server has escaped the text in it.
    // eslint-disable-next-line no-restricted-properties
    this.#svg.innerHTML = row.svg;

    /** @param {Element} node @param {string} attribute */
    const named = (node, attribute) => ladder.resolve(node.getAttribute(attribute) ?? "") || null;
    this.#lit = [...this.#svg.querySelectorAll("[data-k]")].map((node) => ({
      node,
      k: Number(node.getAttribute("data-k")),
    }));
    this.#values = [...this.#svg.querySelectorAll("[data-value]")].map((node) => ({
      node,
      name: named(node, "data-value"),
      forced: false,
    }));
    for (const node of this.#svg.querySelectorAll(".part, [data-value]:not(.part *)")) {
      const bit = named(node, "data-name");
      const shown = this.#values.filter((value) => node.contains(value.node)).map(({ name }) => name);
      this.targets.push({
        node: /** @type {SVGGraphicsElement} */ (node),
        statement: node.hasAttribute("data-statement") ? Number(node.getAttribute("data-statement")) : null,
        bit,
        names: [...new Set([bit, ...shown])].filter((name) => name !== null),
      });
    }

    this.#svg.append(this.#overlay);
    this.element.className = `row row-${row.kind}`;
    this.element.dataset.row = String(index);
    this.element.append(this.#svg, make("span", "margin"));
    for (const { kind, message } of problems) {
      this.element.classList.add(kind === "warning" ? "warned" : "failed");
      this.element.append(
        make("p", `note ${kind}`, icon(kind === "warning" ? "warning" : "fault"), clipped("", message)),
      );
    }
  }

  /** @param {number} top @param {number} scale */
  place(top, scale) {
    const number = this.#svg.querySelector(".gutter text");
    this.element.style.setProperty(
      "--number-y",
      `${(Number(number?.getAttribute("y") ?? 13) - 4) * scale}px`,
    );
    this.element.style.top = `${top}px`;
    this.#svg.style.width = `${this.#row.width * scale}px`;
    this.#svg.style.height = `${Math.round(this.#row.height * scale)}px`;
  }

  /** @param {Session} session */
  showLive(session) {
    const flow = session.view?.flow[this.#index - session.view.first_row];
    if (flow === undefined) return;
    if (flow !== this.#flow) {
      this.#flow = flow;
      this.#svg.classList.toggle("skipped", flow.startsWith("0"));
      for (const { node, k } of this.#lit) node.classList.toggle("on", flow[k] === "1");
    }
    for (const { node, name, forced } of this.#values) {
      setText(node, name ? (forced ? "F\u202F" : "") + spell(session.value(name)) : "");
    }
  }

  /** @param {Marks} marks @param {Session} session */
  showMarks(marks, session) {
    const selected = marks.selected?.row === this.#index ? marks.selected.target : null;
    /** @param {string | null} name */
    const isForced = (name) => name !== null && session.forcesOn(name).length > 0;
    const next = (marks.next?.instance ?? this.#instance) === this.#instance ? marks.next : null;

    const shapes = this.targets.flatMap(({ node, statement, bit, names }, index) => {
      const why = statement === null ? undefined : marks.why.get(markKey(statement, this.#instance));
      const kinds = Object.entries({
        sought: marks.sought !== null && names.includes(marks.sought),
        forced: isForced(bit),
        blocking: why === "blocking",
        feeding: why === "feeding",
        next: statement !== null && next?.statement === statement,
        selected: selected === index,
      });
      for (const [kind, applies] of kinds) node.classList.toggle(kind, applies);
      return markShapes(
        node,
        kinds.flatMap(([kind, applies]) => (applies ? kind : [])),
      );
    });
    this.#overlay.replaceChildren(...shapes);
    for (const value of this.#values)
      value.forced = value.node.classList.toggle("forced", isForced(value.name));
    this.element.classList.toggle("selected", selected !== null);
    this.element.classList.toggle("found", marks.hits.has(this.#index));
    this.element.classList.toggle("breakpoint", marks.breakpoints.has(this.#index));
    this.element.classList.toggle("next", next?.row === this.#index);
  }
}

/**
 * A ring round a part for each of its marks, and their badges side by side at its top right.
 * @param {Element} part
 * @param {string[]} kinds
 */
function markShapes(part, kinds) {
  const area = kinds.length > 0 ? part.querySelector("rect.hit") : null;
  if (!area) return [];
  const [x, y, width, height] = ["x", "y", "width", "height"].map((name) => Number(area.getAttribute(name)));
  const rings = kinds.map((kind) => draw("rect", { class: `ring mark-${kind}`, x, y, width, height, rx: 5 }));
  const corners = kinds
    .filter((kind) => badges.has(kind))
    .map((kind, place) =>
      draw(
        "g",
        { class: `badge mark-${kind}`, transform: `translate(${x + width - 11 - 15 * place} ${y - 2})` },
        draw("rect", { width: 14, height: 14, rx: 3.5 }),
        draw("path", { d: badges.get(kind) ?? "" }),
      ),
    );
  return [...rings, ...corners];
}
