// The search tab: the rows that hold some text and, if that text names a value, every instruction that uses
// it.

/** @import { Use } from "./api.js" */
/** @import { Ladder } from "./ladder.js" */
/** @import { Selection } from "./selection.js" */
/** @import { Session } from "./session.js" */
import { button, emptyNote, showPlace } from "./controls.js";
import { clipped, find, findAs, make, onSubmit } from "./dom.js";
import { say } from "./language.js";
import { SearchPattern } from "./search_pattern.js";

const longestList = 200;
const lead = 24;

export class Search {
  #session;
  #ladder;
  #selection;
  #field = findAs("search-text", HTMLInputElement);
  /** @type {number[]} */
  #hits = [];
  #pattern = new SearchPattern("");
  /** Which match Enter has last gone to: its row, and which of those in that row. */
  #last = { row: -1, match: 0 };

  /** @param {Session} session @param {Ladder} ladder @param {Selection} selection */
  constructor(session, ladder, selection) {
    this.#session = session;
    this.#ladder = ladder;
    this.#selection = selection;
    this.#field.oninput = () => this.#search();
    session.on("program", () => this.#search());
    onSubmit("search-form", () => this.#goOn());
  }

  /** @param {string} words */
  find(words) {
    this.#field.value = words;
    this.#search();
  }

  /** To the next match, which may be in the same row. */
  #goOn() {
    const { row, match } = this.#last;
    const selected = this.#selection.current?.row ?? -1;
    if (row >= 0 && row === selected && match + 1 < this.#matchesIn(row).length)
      return this.#goTo(row, match + 1);
    const next = this.#hits.find((hit) => hit > selected) ?? this.#hits.at(0);
    if (next !== undefined) this.#goTo(next, 0);
  }

  /** What holds the text in a row that is on show: its parts, and its other lines. @param {number} row */
  #matchesIn(row) {
    const nodes =
      this.#ladder.row(row)?.element.querySelectorAll(".part > title, text.code, text.comment.first") ?? [];
    const matches = [...nodes].filter((node) => this.#pattern.isIn(node.textContent));
    return matches.map((node) => (node instanceof SVGTitleElement ? (node.closest(".part") ?? node) : node));
  }

  /** @param {number} row @param {number} match */
  #goTo(row, match) {
    this.#last = { row, match };
    this.#ladder.reveal(row);
    const node = this.#matchesIn(row).at(match);
    const statement = node?.closest(".part")?.getAttribute("data-statement");
    this.#selection.goTo({ row, statement: statement ? Number(statement) : undefined });
    if (node) this.#ladder.revealNode(node);
  }

  async #search() {
    const pattern = (this.#pattern = new SearchPattern(this.#field.value));
    const { sought } = pattern;
    this.#last = { row: -1, match: 0 };
    this.#hits = sought
      ? this.#session.program.rows.flatMap((row, index) => (pattern.isIn(row.text) ? index : []))
      : [];
    this.#ladder.mark({ hits: new Set(this.#hits), sought: null });
    if (!sought) {
      find("uses").replaceChildren();
      return find("hits").replaceChildren(emptyNote("search.empty"));
    }
    const heading = say(make("h3"), "search.hits", { count: this.#hits.length });
    find("hits").replaceChildren(heading, ...shortList(this.#hits, (row) => this.#hitLine(row)));

    // Most of what is typed is no name, and that is no error.
    const [described, xref] = await Promise.all([
      this.#session.call("describe", { names: [sought] }),
      this.#session.call("xref", { name: sought }),
    ]).catch(() => []);
    if (pattern !== this.#pattern) return;
    if (!described || !xref) return find("uses").replaceChildren();
    const { name } = described.values[0];
    this.#ladder.mark({ sought: name });
    const title = say(make("h3"), "xref.uses", { name, count: xref.uses.length });
    find("uses").replaceChildren(title, ...shortList(xref.uses, (use) => this.#useLine(use, name)));
  }

  /** @param {number} row */
  #hitLine(row) {
    const words = this.#session.program.rows[row].text;
    const [start, end] = this.#pattern.spanIn(words);
    const before = (start > lead ? "…" : "") + words.slice(Math.max(0, start - lead), start);
    const excerpt = make(
      "span",
      "clipped",
      before,
      make("mark", "", words.slice(start, end)),
      words.slice(end),
    );
    return button("line", () => this.#goTo(row, 0), excerpt);
  }

  /** @param {Use} use @param {string} name */
  #useLine(use, name) {
    const kind = say(make("span", `chip access-${use.access}`), `xref.${use.access}`);
    return button(
      "line",
      () => this.#selection.goTo(use, name),
      kind,
      clipped("grow code", use.text),
      showPlace(make("span"), use.place),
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
