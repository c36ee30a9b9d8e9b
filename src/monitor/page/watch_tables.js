// The user's watch tables, as the browser keeps them.

/** @import { Radix } from "./values.js" */
import { keep, recall } from "./storage.js";

/** @typedef {{name: string, radix: Radix}} Entry A name may have a type, as in `D0:f32`. */
/** @typedef {{id: string, title: string, entries: Entry[]}} Table One with no title goes by its number. */

export const longestTable = 500;

/** Every tab has the same tables, and its own choice among them. */
export class WatchTables {
  /** @type {Table[]} */
  all = [];
  chosen = 0;

  constructor() {
    this.load();
    const { chosen } = recall("watch");
    if (typeof chosen === "number" && chosen in this.all) this.chosen = chosen;
  }

  get current() {
    return this.all[this.chosen];
  }

  /** Takes in what other tabs have done. The chosen table stays chosen, wherever it is now. */
  load() {
    const id = this.all.at(this.chosen)?.id;
    const { tables } = recall("watch");
    this.all = (Array.isArray(tables) && tables.length > 0 ? tables : [null]).map(readTable);
    const index = this.all.findIndex((table) => table.id === id);
    this.chosen = index < 0 ? Math.min(this.chosen, this.all.length - 1) : index;
  }

  /** Applies `edit` to the tables as they are stored now, and stores the result. @param {() => void} edit */
  change(edit) {
    this.load();
    edit();
    keep("watch", { tables: this.all, chosen: this.chosen });
  }

  add() {
    const id = crypto.getRandomValues(new Uint32Array(2)).join("-");
    this.chosen = this.all.push({ id, title: "", entries: [] }) - 1;
  }

  /** There is always one left. @param {string} id */
  remove(id) {
    this.all = this.all.filter((table) => table.id !== id);
    if (this.all.length === 0) this.add();
    this.chosen = Math.min(this.chosen, this.all.length - 1);
  }
}

/**
 * Takes what is usable of whatever was stored. A table with no id goes by its position.
 * @param {any} stored
 * @param {number} position
 * @returns {Table}
 */
function readTable(stored, position) {
  /** @type {any[]} */
  const entries = Array.isArray(stored?.entries) ? stored.entries : [];
  return {
    id: typeof stored?.id === "string" ? stored.id : String(position),
    title: typeof stored?.title === "string" ? stored.title : "",
    entries: entries
      .filter((entry) => typeof entry?.name === "string")
      .slice(0, longestTable)
      .map(({ name, radix }) => ({ name, radix: radix === "hex" || radix === "binary" ? radix : "decimal" })),
  };
}
