// The timing chart: a lane for each chosen value.

/** @import { Description } from "./api.js" */
/** @import { Plotter } from "./plotter.js" */
/** @import { Session } from "./session.js" */
import { limits } from "./api.js";
import { emptyNote, iconButton } from "./controls.js";
import { clipped, find, findAs, onSubmit, refill } from "./dom.js";
import { Lane } from "./lane.js";
import { text } from "./language.js";
import { complain } from "./notice.js";
import { followOtherTabs, keep, recall } from "./storage.js";
import { readNames } from "./values.js";

/** A chart that nobody has chosen for starts with this many of the inputs and outputs. */
const firstLanes = 6;

export class TimingChart {
  #session;
  #plotter;
  /** @type {Lane[]} */
  #lanes = [];

  /** @param {Session} session @param {Plotter} plotter */
  constructor(session, plotter) {
    this.#session = session;
    this.#plotter = plotter;
    session.on("program", () => this.#restore());
    followOtherTabs("chart", () => {
      const isSame = String(this.#chosen) === String(this.#lanes.map(({ name }) => name));
      if (session.status && !session.offline && !isSame) this.#restore();
    });
    const field = findAs("chart-names", HTMLInputElement);
    onSubmit("chart-tools", async () => {
      const typed = field.value;
      if ((await this.add(readNames(typed, session.program))) && field.value === typed) field.value = "";
    });
  }

  /** Says whether all of them exist. @param {string[]} names */
  async add(names) {
    const found = await this.#session.lookUp(names);
    if (found.length === 0) return names.length === 0;
    // Names that the program no longer has make room.
    const asked = this.#chosen;
    const { values = [] } = (await this.#session.attempt("describe", { names: asked })) ?? {};
    const gone = asked.filter((_, index) => values[index]?.error);
    const all = [
      ...new Set([...this.#chosen.filter((name) => !gone.includes(name)), ...found.map(({ name }) => name)]),
    ];
    if (all.length > limits.charted) complain(text("chart.full", { count: limits.charted }));
    await this.#choose(all.slice(0, limits.charted));
    this.#lanes.find((lane) => lane.name === found[0]?.name)?.element.scrollIntoView({ block: "nearest" });
    return found.length === names.length;
  }

  /** Each program has a choice of its own. */
  get #storageKey() {
    return `${this.#session.plcName} ${this.#session.plc?.files[0]}`;
  }

  /** As it is stored now, which another tab may have changed. */
  get #chosen() {
    const { inputs, outputs } = this.#session.program;
    const kept = recall("chart")[this.#storageKey];
    if (Array.isArray(kept)) return kept.slice(0, limits.charted).map(String);
    const usual = [...inputs.slice(0, Math.max(2, firstLanes - outputs.length)), ...outputs];
    return usual.slice(0, firstLanes).map(({ name }) => name);
  }

  async #restore() {
    const { program } = this.#session;
    const described = await this.#session.attempt("describe", { names: this.#chosen });
    if (described && program === this.#session.program)
      this.#show(described.values.filter(({ error }) => !error));
  }

  /** @param {string[]} names */
  #choose(names) {
    keep("chart", { [this.#storageKey]: names });
    return this.#restore();
  }

  /** @param {Description[]} descriptions */
  #show(descriptions) {
    this.#lanes = descriptions.map((description) => {
      const { name, comment = "" } = description;
      const remove = () => this.#choose(this.#chosen.filter((other) => other !== name));
      return new Lane(
        description,
        [clipped("name", name), clipped("grow muted", comment)],
        [iconButton("close", "remove", remove, { name })],
      );
    });
    refill(
      find("lanes"),
      this.#lanes.length > 0 ? this.#lanes.map((lane) => lane.element) : [emptyNote("chart.empty")],
    );
    this.#plotter.plot(this.#lanes);
  }
}
