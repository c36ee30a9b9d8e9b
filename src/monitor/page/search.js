// The search tab: the rows that hold some text and, if that text names a value, every instruction that uses
// it.

/** @import { Use } from "./api.js" */
/** @import { Ladder } from "./ladder.js" */
/** @import { Selection } from "./selection.js" */
/** @import { Session } from "./session.js" */
import { button, emptyNote } from "./controls.js";
import { clipped, find, findAs, make, onSubmit } from "./dom.js";
import { say } from "./language.js";
import { shortPlace } from "./values.js";

const longestList = 200;
const lead = 24;

export class Search {
  #session;
  #ladder;
  #selection;
  #field = findAs("search-text", HTMLInputElement);
  /** @type {number[]} */
  #hits = [];

  /** @param {Session} session @param {Ladder} ladder @param {Selection} selection */
  constructor(session, ladder, selection) {
    this.#session = session;
    this.#ladder = ladder;
    this.#selection = selection;
    this.#field.oninput = () => this.#search();
    session.on("program", () => this.#search());
    onSubmit("search-form", () => {
      const next = this.#hits.find((row) => row > (selection.current?.row ?? -1)) ?? this.#hits.at(0);
      if (next !== undefined) selection.goTo(next);
    });
  }

  /** @param {string} words */
  find(words) {
    this.#field.value = words;
    this.#search();
  }

  async #search() {
    const sought = this.#field.value.trim();
    // X1 is not found in X10.
    const whole = /^[a-z]{1,2}\d+$/i.test(sought);
    const literal = sought.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
    const end = whole || /^%.*\d$/.test(sought) ? "(?!\\d)" : "";
    const pattern = new RegExp(`${whole ? "\\b" : ""}${literal}${end}`, "i");
    this.#hits = sought
      ? this.#session.program.rows.flatMap((row, index) => (pattern.test(row.text) ? index : []))
      : [];
    this.#ladder.mark({ hits: new Set(this.#hits), sought: null });
    if (!sought) {
      find("uses").replaceChildren();
      return find("hits").replaceChildren(emptyNote("search.empty"));
    }
    const heading = say(make("h3"), "search.hits", { count: this.#hits.length });
    find("hits").replaceChildren(heading, ...shortList(this.#hits, (row) => this.#hitLine(row, pattern)));

    // Most of what is typed is no name, and that is no error.
    const [described, xref] = await Promise.all([
      this.#session.call("describe", { names: [sought] }),
      this.#session.call("xref", { name: sought }),
    ]).catch(() => []);
    if (sought !== this.#field.value.trim()) return;
    if (!described || !xref) return find("uses").replaceChildren();
    const { name } = described.values[0];
    this.#ladder.mark({ sought: name });
    const title = say(make("h3"), "xref.uses", { name, count: xref.uses.length });
    find("uses").replaceChildren(title, ...shortList(xref.uses, (use) => this.#useLine(use, name)));
  }

  /** @param {number} row @param {RegExp} pattern */
  #hitLine(row, pattern) {
    const words = this.#session.program.rows[row].text;
    const { index = 0, 0: found = "" } = pattern.exec(words) ?? {};
    const before = (index > lead ? "…" : "") + words.slice(Math.max(0, index - lead), index);
    const excerpt = make(
      "span",
      "clipped",
      before,
      make("mark", "", found),
      words.slice(index + found.length),
    );
    return button("line", () => this.#selection.goTo(row), excerpt);
  }

  /** @param {Use} use @param {string} name */
  #useLine({ row, statement, place, text, access }, name) {
    const kind = say(make("span", `chip access-${access}`), `xref.${access}`);
    return button(
      "line",
      () => this.#selection.goTo(row, statement, name),
      kind,
      clipped("grow code", text),
      make("span", "place", shortPlace(place)),
    );
  }
}

/** @template T @param {T[]} items @param {(item: T) => HTMLElement} line */
function shortList(items, line) {
  const list = make("ul", "", ...items.slice(0, longestList).map((item) => make("li", "", line(item))));
  return items.length > longestList
    ? [list, say(make("p", "empty"), "more", { count: items.length - longestList })]
    : [list];
}
