// The why tab: asks why a bit is as it is, marks the contacts that decide it, and keeps the answer up to
// date.

/** @import { Bit } from "./api.js" */
/** @import { Ladder } from "./ladder.js" */
/** @import { Selection } from "./selection.js" */
/** @import { Session } from "./session.js" */
import { emptyNote } from "./controls.js";
import { find, findAs, onSubmit, refill, setText } from "./dom.js";
import { complain } from "./notice.js";
import { Chain } from "./why_chain.js";

/** @typedef {{name: string} | {statement: number, instance?: string}} Question */

/** The answer is asked for again this often, in ms, so that no mark outlives its reason. */
const refreshEvery = 250;
/** An answer takes a replay. In a large plant the page waits this many times as long as that took. */
const restPerAnswer = 3;

export class Why {
  #session;
  #ladder;
  #selection;
  #field = findAs("why-name", HTMLInputElement);
  /** @type {Question | null} */
  #question = null;
  #shape = "";
  #refreshing = false;
  #isStale = false;
  #rest = refreshEvery;

  /** @param {Session} session @param {Ladder} ladder @param {Selection} selection */
  constructor(session, ladder, selection) {
    this.#session = session;
    this.#ladder = ladder;
    this.#selection = selection;
    onSubmit("why-form", () =>
      this.#field.value.trim()
        ? this.ask({ name: this.#field.value.normalize("NFKC").trim() })
        : this.#clear(),
    );
    find("why-clear").onclick = () => this.#clear();
    session.on("program", () => this.#clear());
    session.on("frame", () => this.#refresh());
  }

  /** @param {Question} question */
  async ask(question) {
    const bit = await this.#session.attempt("why", { ...question, ...this.#session.moment });
    if (!bit) return;
    this.#question = question;
    this.#field.value = bit.name;
    this.#show(bit);
    if (bit.writers.length > 0) this.#ladder.show(bit.writers[0]);
  }

  #clear() {
    this.#question = null;
    this.#shape = this.#field.value = "";
    this.#ladder.mark({ why: new Map() });
    find("why-chain").replaceChildren(emptyNote("why.empty"));
  }

  /** One request is under way at most, and a frame that comes meanwhile asks for another. */
  async #refresh() {
    this.#isStale = true;
    if (this.#refreshing) return;
    this.#refreshing = true;
    while (this.#isStale && this.#question) {
      await new Promise((resolve) => setTimeout(resolve, this.#rest));
      this.#isStale = false;
      const start = performance.now();
      await this.#askAgain();
      this.#rest = Math.max(refreshEvery, restPerAnswer * (performance.now() - start));
    }
    this.#refreshing = false;
  }

  async #askAgain() {
    const question = this.#question;
    if (!question || this.#session.offline) return;
    try {
      const bit = await this.#session.call("why", { ...question, ...this.#session.moment });
      if (question === this.#question) this.#show(bit);
    } catch (error) {
      if (question !== this.#question) return;
      complain(error);
      this.#clear();
    }
  }

  /**
   * When only values have changed the sentences stay, so that a running timer does not take a click away.
   * @param {Bit} bit
   */
  #show(bit) {
    const chain = new Chain(bit, {
      visit: (spot) => this.#selection.goTo(spot),
      isSource: (row) => this.#session.program.rows[row]?.kind === "source",
      ask: (name) => this.ask({ name }),
    });
    const shape = JSON.stringify(bit, (key, value) => (key === "values" ? Object.keys(value) : value));
    if (shape === this.#shape) {
      const values = chain.element.querySelectorAll(".values");
      find("why-chain")
        .querySelectorAll(".values")
        .forEach((node, index) => setText(node, values[index].textContent));
      return;
    }
    this.#shape = shape;
    refill(find("why-chain"), [chain.element]);
    this.#ladder.mark({ why: chain.marks });
  }
}
