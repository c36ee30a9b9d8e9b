// What is selected in the ladder, and how the pointer and the arrow keys move that.

/** @import { Ladder, Spot } from "./ladder.js" */
/** @import { Target } from "./ladder_row.js" */
/** @import { Session } from "./session.js" */
import { find } from "./dom.js";
import { clamp } from "./values.js";

/**
 * @typedef {object} Selected
 * @property {number} row
 * @property {Target | null} target Null for a row as a whole.
 * @property {string | null} name Which of the target's names is meant.
 * @property {string} [instance] In the source of a block.
 */

export class Selection {
  /** @type {Selected | null} */
  current = null;
  /** @type {() => void} */
  onchange = () => {};
  /** @type {(row: number) => void} */
  ongutter = () => {};

  #session;
  #ladder;

  /** @param {Session} session @param {Ladder} ladder */
  constructor(session, ladder) {
    this.#session = session;
    this.#ladder = ladder;
    session.on("program", () => this.clear());
    find("ladder").onclick = (event) => this.#click(event);
    find("ladder").onkeydown = (event) => {
      if (!event.ctrlKey && !event.altKey && !event.metaKey && this.#press(event.key)) event.preventDefault();
    };
    ladder.onchoose = () => this.clear();
  }

  clear() {
    this.current = null;
    this.#ladder.mark({ selected: null });
    this.onchange();
  }

  /** Scrolls to a row, and selects that instruction in it. @param {Spot} spot @param {string} [name] */
  goTo(spot, name) {
    this.#ladder.show(spot);
    const targets = this.#ladder.row(spot.row)?.targets ?? [];
    this.#select(
      spot.row,
      targets.findIndex((target) => target.statement === spot.statement),
      name,
    );
  }

  /**
   * Shows that PLC, at that row if there is one.
   * @param {string} plc
   * @param {number | null} row
   * @param {string} [instance]
   */
  async visit(plc, row, instance) {
    await this.#session.choosePlc(plc);
    if (row !== null) this.goTo({ row, instance });
  }

  /** @param {number} row @param {number} index @param {string | null} [preferred] */
  #select(row, index, preferred) {
    const target = this.#ladder.row(row)?.targets[index] ?? null;
    this.current = {
      row,
      target,
      instance: this.#ladder.instanceAt(row),
      name: target?.names.find((name) => name === preferred) ?? target?.names[0] ?? null,
    };
    this.#ladder.mark({ selected: { row, target: target ? index : -1 } });
    this.onchange();
    target?.node.scrollIntoView({ block: "nearest", inline: "nearest" });
  }

  /** @param {MouseEvent} event */
  #click({ target: clicked }) {
    if (!(clicked instanceof Element)) return;
    const index = Number(clicked.closest(".row")?.getAttribute("data-row") ?? -1);
    const row = this.#ladder.row(index);
    if (!row) return this.clear();
    if (clicked.closest(".gutter, .margin")) return this.ongutter(index);
    const value = clicked.closest("[data-value]")?.getAttribute("data-value");
    this.#select(
      index,
      row.targets.findIndex(({ node }) => node.contains(clicked)),
      value && this.#ladder.resolve(value),
    );
  }

  /** Says whether the key meant anything. @param {string} key */
  #press(key) {
    const last = this.#session.program.rows.length - 1;
    const { row, target } = this.#ladder.marks.selected ?? { row: this.#ladder.firstInSight, target: -1 };
    const step = this.current ? 1 : 0;
    /** @type {Record<string, [row: number, target: number] | undefined>} */
    const moves = {
      ArrowUp: [row - step, target],
      ArrowDown: [row + step, target],
      ArrowLeft: [row, target - 1],
      ArrowRight: [row, target + 1],
      PageUp: [this.#ladder.pageFrom(row, -1), target],
      PageDown: [this.#ladder.pageFrom(row, 1), target],
      Home: [0, 0],
      End: [last, 0],
    };
    const move = moves[key];
    if (key === "Escape") this.clear();
    if (!move || last < 0) return false;
    const to = clamp(move[0], 0, last);
    this.#ladder.reveal(to, false);
    this.#select(to, clamp(move[1], 0, (this.#ladder.row(to)?.targets.length ?? 0) - 1));
    return true;
  }
}
