// Tells an answer to "why" as nested sentences. It follows what blocks; what conducts is followed only if
// asked.

/** @import { Bit, Cause, Contact, Value, Writer } from "./api.js" */
/** @import { Spot } from "./ladder.js" */
/** @import { Phrase } from "./language.js" */
/**
 * @typedef {object} Links
 * @property {(spot: Spot) => void} visit
 * @property {(name: string) => void} ask
 * @property {(row: number) => boolean} isSource
 */
import { button, icon, showPlace } from "./controls.js";
import { make } from "./dom.js";
import { markKey } from "./ladder_row.js";
import { label, say } from "./language.js";
import { spell, spellBit } from "./values.js";

export class Chain {
  /** @type {Map<string, "blocking" | "feeding">} The contacts that it tells of, by `markKey`. */
  marks = new Map();

  #links;
  /** @type {Map<string, Bit>} The server explains a bit once, perhaps in a branch that is left out here. */
  #explained = new Map();
  /** @type {Set<string>} */
  #told = new Set();

  /** @param {Bit} bit @param {Links} links */
  constructor(bit, links) {
    this.#links = links;
    this.#gather(bit);
    this.element = make("div", "", make("p", "answer", ...stateOf(bit)), this.#reasons(bit));
  }

  /** @param {Bit} bit */
  #gather(bit) {
    if (bit.origin !== "repeated") this.#explained.set(keyOf(bit), bit);
    const parts = [...bit.causes, ...bit.writers.flatMap(({ causes, contacts }) => [...causes, ...contacts])];
    for (const part of parts) if (part.bit) this.#gather(part.bit);
  }

  /** @param {Bit} bit @returns {HTMLElement} */
  #reasons(bit) {
    this.#told.add(keyOf(bit));
    const causes = bit.causes.map((cause) => this.#cause(cause));
    return make("ul", "", ...causes, ...bit.writers.map((writer) => this.#writer(writer, bit)));
  }

  /** @param {Writer} writer @param {Bit} bit */
  #writer(writer, bit) {
    const isPowered = writer.state === "powered";
    const isReset = bit.writers[0] !== writer && bit.writers[0].state === "powered";
    const isCounting = isPowered && !bit.value && !isReset && /^OUT [TC]\d/.test(writer.text);
    /** @type {Phrase} */
    const phrase = isCounting
      ? "why.counting"
      : isPowered && this.#links.isSource(writer.row)
        ? "why.runs"
        : `why.${writer.state}`;
    const sentence = say(make("span"), phrase, { text: writer.text });
    const causes = writer.causes.map((cause) => this.#cause(cause));
    const contacts = isCounting ? [] : writer.contacts.map((contact) => this.#contact(contact));
    return make("li", "", this.#link(writer, sentence), make("ul", "", ...causes, ...contacts));
  }

  /** @param {Spot & {place?: string, values?: Record<string, Value>}} spot @param {HTMLElement} sentence */
  #link(spot, sentence) {
    const instance = spot.instance ? make("span", "instance", ` (${spot.instance})`) : "";
    return button(
      "line",
      () => this.#links.visit(spot),
      make("span", "grow", sentence, instance, valuesOf(spot.values ?? {})),
      showPlace(make("span"), spot.place ?? ""),
    );
  }

  /** @param {Cause} cause */
  #cause(cause) {
    const { row } = cause;
    const bit = cause.bit && (this.#explained.get(keyOf(cause.bit)) ?? cause.bit);
    const sentence = sentenceOf(cause);
    const line =
      row === undefined
        ? make("p", "line", make("span", "grow", sentence, " ", ...(bit ? stateOf(bit) : [])))
        : this.#link({ ...cause, row }, sentence);
    return make("li", "", line, bit && !this.#told.has(keyOf(bit)) ? this.#reasons(bit) : "");
  }

  /** @param {Contact} contact */
  #contact(contact) {
    const kind = contact.closed ? "feeding" : "blocking";
    this.marks.set(markKey(contact.statement, contact.instance), kind);
    const bit = contact.bit && (this.#explained.get(keyOf(contact.bit)) ?? contact.bit);
    const hasRungs = bit !== null && bit.writers.length > 0;
    const isTold = hasRungs && this.#told.has(keyOf(bit));

    const state = bit
      ? stateOf({ ...bit, earlier: contact.bit?.earlier, origin: isTold ? "repeated" : bit.origin })
      : [];
    const words = make(
      "span",
      "grow",
      say(make("strong"), `why.${kind}`, { text: contact.text }),
      " ",
      ...contact.causes.flatMap((cause) => [sentenceOf(cause), " "]),
      ...state,
      valuesOf(contact.values),
    );
    const link = button(
      `line ${kind}`,
      () => this.#links.visit(contact),
      icon(contact.closed ? "tick" : "close"),
      words,
    );
    if (!hasRungs || isTold) return make("li", "", link);
    if (!contact.closed) return make("li", "", link, this.#reasons(bit));
    const ask = say(
      button("quiet ask", () => this.#links.ask(bit.name)),
      "why.ask",
    );
    return make("li", "unfollowed", link, label(ask, "panel.why", { name: bit.name }));
  }
}

/** A bit that changes within a scan is explained in each state. @param {Bit} bit */
function keyOf({ name, value }) {
  return `${name}=${value}`;
}

/** @param {Cause} cause */
function sentenceOf({ kind, name, text = "" }) {
  return say(make("span", "cause"), `why.cause.${kind}`, { name, text });
}

/** @param {Bit} bit */
function stateOf({ name, comment, value, origin, earlier }) {
  if (!name) return [];
  const state = say(make("span", "state"), earlier ? "why.was" : "why.is", {
    name: comment ? `${name} (${comment})` : name,
    state: spellBit(value),
  });
  return origin === "program" ? [state] : [state, " ", say(make("span", "origin"), `why.${origin}`)];
}

/** @param {Record<string, Value>} values */
function valuesOf(values) {
  return make(
    "span",
    "values",
    Object.entries(values)
      .map(([name, value]) => `${name} = ${spell(value)}`)
      .join(", "),
  );
}
