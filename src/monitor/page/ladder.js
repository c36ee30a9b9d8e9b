// The ladder as a scrolling list. Only the rows in sight are in the document, and only they are subscribed
// to.

/** @import { Problem } from "./api.js" */
/** @import { Marks } from "./ladder_row.js" */
/** @import { Session } from "./session.js" */
import { find, setAttribute, setText } from "./dom.js";
import { LadderRow, noteHeight } from "./ladder_row.js";
import { keep, recall } from "./storage.js";
import { clamp } from "./values.js";

/** @typedef {{row: number, statement?: number, instance?: string}} Spot */

const zooms = [0.4, 0.5, 0.67, 0.8, 0.9, 1, 1.1, 1.25, 1.5, 2];
const smallestFit = 0.6;
const largestFit = 1.25;
/** Rows this many pixels out of sight are kept too, so that they are live before they scroll in. */
const overscan = 300;
const padding = 8;
const notesPerRow = 3;

export class Ladder {
  /** @type {Marks} */
  marks = {
    selected: null,
    why: new Map(),
    hits: new Set(),
    sought: null,
    breakpoints: new Set(),
    next: null,
  };
  /** @type {Map<string, string>} The instance on show of each function block. */
  instances = new Map();
  /** @type {(blocks: string[]) => void} Told the function blocks whose source is in sight. */
  onscroll = () => {};
  /** @type {() => void} Told that another instance is on show. */
  onchoose = () => {};

  #session;
  #scroller = find("ladder");
  #sheet = find("rows");
  /** @type {Map<number, LadderRow>} */
  #mounted = new Map();
  /** @type {Map<number, Problem[]>} */
  #problems = new Map();
  /** The top of each row, and then the bottom of the last. */
  #tops = [padding];
  #range = "";
  #scale = 1;
  /** @type {number | null} Null fits the width. */
  #zoom = zooms.find((zoom) => zoom === recall("settings").zoom) ?? null;

  /** @param {Session} session */
  constructor(session) {
    this.#session = session;
    session.on("plc", () => this.#scroller.scrollTo(0, 0));
    session.on("program", () => {
      const blocks = Object.entries(session.program.blocks).filter(([, all]) => all.length > 0);
      this.instances = new Map(
        blocks.map(([block, all]) => [block, all.find((one) => one === this.instances.get(block)) ?? all[0]]),
      );
      this.rebuild();
    });
    session.follow(
      () => session.view?.forced,
      () => this.mark({}),
    );
    session.on("frame", () => this.#mounted.forEach((row) => row.showLive(session)));
    this.#scroller.addEventListener("scroll", () => this.#mount(), { passive: true });
    new ResizeObserver(() => this.#layOut()).observe(this.#scroller);
    find("zoom-in").onclick = () =>
      this.#zoomTo(zooms.find((zoom) => zoom > this.#scale + 0.02) ?? this.#scale);
    find("zoom-out").onclick = () =>
      this.#zoomTo(zooms.findLast((zoom) => zoom < this.#scale - 0.02) ?? this.#scale);
    find("zoom-fit").onclick = () => this.#zoomTo(null);
  }

  /** Undefined while it is out of sight. @param {number} index */
  row(index) {
    return this.#mounted.get(index);
  }

  get firstInSight() {
    return this.#rowAt(this.#scroller.scrollTop);
  }

  /** The row one screen above or below. @param {number} index @param {number} direction */
  pageFrom(index, direction) {
    return this.#rowAt(this.#tops[index] + direction * this.#scroller.clientHeight);
  }

  /** @param {Partial<Marks>} changes */
  mark(changes) {
    Object.assign(this.marks, changes);
    this.#mounted.forEach((row) => row.showMarks(this.marks, this.#session));
  }

  /** Of the block whose source that row is part of, if any. @param {number} index */
  instanceAt(index) {
    return this.instances.get(this.#session.program.rows[index]?.block ?? "");
  }

  /**
   * Shows the source of a block with the power and the values of that instance.
   * @param {string} block
   * @param {string} instance
   */
  choose(block, instance) {
    if (this.instances.get(block) === instance) return;
    this.instances.set(block, instance);
    // The blocks around it and within it follow, so that all values in sight belong together.
    const isKin = (/** @type {string} */ other) =>
      other.startsWith(`${instance}.`) || instance.startsWith(`${other}.`);
    for (const [other, chosen] of this.instances) {
      const kin = this.#session.program.blocks[other].find(isKin);
      if (kin && !isKin(chosen)) this.instances.set(other, kin);
    }
    this.rebuild();
    this.onchoose();
  }

  /** Brings an instruction into sight, in its instance, however tall its rung is. @param {Spot} spot */
  show({ row, statement, instance }) {
    const block = this.#session.program.rows[row]?.block;
    if (block && instance) this.choose(block, instance);
    this.reveal(row);
    const target = this.row(row)?.targets.find((one) => one.statement === statement);
    if (target) this.revealNode(target.node);
  }

  /** Scrolls to something in a row that is on show, unless it is in sight. @param {Element} node */
  revealNode(node) {
    const [{ top, bottom }, frame] = [node, this.#scroller].map((one) => one.getBoundingClientRect());
    node.scrollIntoView({
      block: top < frame.top || bottom > frame.bottom ? "center" : "nearest",
      inline: "nearest",
    });
  }

  /**
   * Scrolls that row into sight: as little as will do, or with `roomy` to where its neighbours show.
   * @param {number} index
   */
  reveal(index, roomy = true) {
    if (index >= this.#session.program.rows.length) return;
    const { scrollTop, clientHeight } = this.#scroller;
    const [top, bottom] = this.#tops.slice(index, index + 2);
    if (top < scrollTop || bottom > scrollTop + clientHeight) {
      const spare = Math.max(0, clientHeight - (bottom - top));
      this.#scroller.scrollTop = top - (roomy ? spare / 3 : top < scrollTop ? 0 : spare);
    }
    this.#mount();
  }

  /** @param {Problem[]} problems */
  showProblems(problems) {
    if (problems.length + this.#problems.size === 0) return;
    this.#problems.clear();
    for (const problem of problems) {
      if (problem.row !== null)
        this.#problems.set(
          problem.row,
          [...(this.#problems.get(problem.row) ?? []), problem].slice(0, notesPerRow),
        );
    }
    this.rebuild();
  }

  rebuild() {
    this.#sheet.replaceChildren();
    this.#mounted.clear();
    this.#range = "";
    this.#layOut();
  }

  /**
   * Puts the chosen instance in place of `@Block`. A block without one has no values.
   * @param {string} name
   */
  resolve = (name) => {
    const [prefix, block] = /^@([^.]+)/.exec(name) ?? [];
    if (!prefix) return name;
    return this.instances.has(block) ? this.instances.get(block) + name.slice(prefix.length) : null;
  };

  /** @param {number | null} zoom */
  #zoomTo(zoom) {
    this.#zoom = zoom;
    keep("settings", { zoom });
    this.#layOut();
  }

  /** Works out where each row stands, and keeps the one at the top of the screen there. */
  #layOut() {
    const { rows, width } = this.#session.program;
    const { scrollTop, clientWidth } = this.#scroller;
    const anchor = this.firstInSight;
    const within = (scrollTop - this.#tops[anchor]) / this.#scale;

    const fit = width
      ? clamp(Math.floor((100 * (clientWidth - padding)) / width) / 100, smallestFit, largestFit)
      : 1;
    this.#scale = this.#zoom ?? fit;
    setText(find("zoom-fit"), `${Math.round(this.#scale * 100)}%`);
    setAttribute(find("zoom-fit"), "aria-pressed", this.#zoom === null);

    this.#tops = [padding];
    let widest = width;
    for (const [index, row] of rows.entries()) {
      const notes = this.#problems.get(index)?.length ?? 0;
      this.#tops.push(this.#tops[index] + Math.round(row.height * this.#scale) + notes * noteHeight);
      widest = Math.max(widest, row.width);
    }
    this.#sheet.style.height = `${this.#tops[rows.length] + padding}px`;
    this.#sheet.style.width = `${Math.floor(widest * this.#scale)}px`;
    if (scrollTop > 0)
      this.#scroller.scrollTop = this.#tops[Math.min(anchor, rows.length)] + within * this.#scale;
    this.#mounted.forEach((row, index) => row.place(this.#tops[index], this.#scale));
    this.#mount();
  }

  /** @param {number} y */
  #rowAt(y) {
    let low = 0;
    let high = this.#tops.length - 2;
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (this.#tops[middle] <= y) low = middle;
      else high = middle - 1;
    }
    return low;
  }

  #mount() {
    const { rows } = this.#session.program;
    const { scrollTop, clientHeight } = this.#scroller;
    const first = this.#rowAt(scrollTop - overscan);
    const end = Math.min(this.#rowAt(scrollTop + clientHeight + overscan) + 1, rows.length);
    if (this.#range === `${first} ${end}`) return;
    this.#range = `${first} ${end}`;

    for (const [index, row] of this.#mounted) {
      if (index >= first && index < end) continue;
      row.element.remove();
      this.#mounted.delete(index);
    }
    for (let index = end - 1; index >= first; index--) {
      if (this.#mounted.has(index)) continue;
      const row = new LadderRow(index, rows[index], this.#problems.get(index) ?? [], this);
      row.place(this.#tops[index], this.#scale);
      row.showMarks(this.marks, this.#session);
      row.showLive(this.#session);
      this.#sheet.insertBefore(row.element, this.#mounted.get(index + 1)?.element ?? null);
      this.#mounted.set(index, row);
    }

    const names = rows.slice(first, end).flatMap((row) => row.names);
    const blocks = [...new Set(rows.slice(first, end).flatMap((row) => row.block ?? []))];
    this.#session.wantRows(
      first,
      end,
      blocks.flatMap((block) => this.instances.get(block) ?? []),
    );
    this.#session.wantNames(
      this,
      names.flatMap((name) => this.resolve(name) ?? []),
    );
    this.onscroll(blocks);
  }
}
