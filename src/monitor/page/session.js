// What the page is looking at (which PLC, which moment, which rows and names), and the latest answer to that.

/** @import { Chart, Frame, Plc, Program, Request, Result, Status, Value, View } from "./api.js" */
import { limits } from "./api.js";
import { clamp } from "./values.js";
import { complain } from "./notice.js";
import { Socket } from "./socket.js";

/**
 * `restart`: hashigo has started anew. `plc`: that, or another PLC is chosen. `program`: either, or a reload.
 * `frame`: anything else may have changed.
 * @typedef {"restart" | "plc" | "program" | "frame"} SessionEvent
 */

export class Session {
  /** @type {Status | null} */
  status = null;
  /** @type {Program} */
  program = {
    revision: -1,
    width: 0,
    rows: [],
    blocks: {},
    inputs: [],
    outputs: [],
    analogue: [],
    outside: [],
    axes: [],
    names: [],
    octal: [],
  };
  /** @type {View | null} */
  view = null;
  /** @type {number | null} The scan that is looked at, or null for the present. */
  past = null;
  plcName = new URLSearchParams(location.search).get("plc") ?? "";
  offline = false;
  /** @type {(changes: Chart["changes"], time: number) => void} */
  onchart = () => {};
  /** @type {(requests: Request[]) => void} */
  ontraffic = () => {};

  #events = new EventTarget();
  #socket = new Socket({
    opened: () => this.#greet(),
    closed: () => {
      this.offline = true;
      this.#emit("frame");
    },
    frame: (frame) => this.#takeFrame(frame),
  });
  /** @type {Map<string, Value | null>} */
  #values = new Map();
  /** @type {Map<string, string[]>} */
  #forced = new Map();
  /** @type {Map<string, string>} */
  #comments = new Map();
  /** @type {Map<object, string[]>} */
  #wanted = new Map();
  #rows = [0, 0];
  /** @type {string[]} */
  #instances = [];
  /** @type {string[]} */
  #charted = [];
  #requestedProgram = "";
  /** @type {string | null} */
  #programPlc = null;
  /** @type {{plc: string} | null} */
  #subscription = null;
  /** @type {Promise<void> | null} */
  #subscribing = null;
  #pausedForPast = false;

  /** @returns {Plc | undefined} */
  get plc() {
    return this.status?.plcs.find((plc) => plc.name === this.plcName);
  }

  /** The argument that makes a command look at the moment on show. */
  get moment() {
    return this.past === null ? {} : { scan: this.past };
  }

  /** @param {SessionEvent} event @param {() => void} listener */
  on(event, listener) {
    this.#events.addEventListener(event, listener);
  }

  /**
   * Calls `show` at each frame in which what `pick` gives is not as it was.
   * @template T
   * @param {(status: Status, plc: Plc) => T} pick
   * @param {(picked: T) => void} show
   */
  follow(pick, show) {
    let last = "";
    this.on("program", () => (last = ""));
    this.on("frame", () => {
      if (!this.status || !this.plc) return;
      const picked = pick(this.status, this.plc);
      const key = JSON.stringify([picked]);
      if (key === last) return;
      last = key;
      show(picked);
    });
  }

  /**
   * Sends a command, to the chosen PLC unless `args` names another.
   * @template {string} Command
   * @param {Command} command
   * @param {object} [args]
   */
  call(command, args) {
    return this.#socket.call(command, { plc: this.plcName, ...args });
  }

  /**
   * As `call`, but a refusal is shown to the user and gives null.
   * @template {string} Command
   * @param {Command} command
   * @param {object} [args]
   * @returns {Promise<Result<Command> | null>}
   */
  attempt(command, args) {
    return this.call(command, args).catch(complain);
  }

  /**
   * Describes those of the names that exist, and complains of the first that does not.
   * @param {string[]} names
   */
  async lookUp(names) {
    const { values = [] } = (await this.attempt("describe", { names })) ?? {};
    const error = values.find((value) => value.error)?.error;
    if (error) complain(error);
    return values.filter((value) => !value.error);
  }

  /** Null until the name is wanted and a frame has brought it. @param {string} name */
  value(name) {
    return this.#values.get(name) ?? null;
  }

  /** @param {string} name */
  comment(name) {
    return this.#comments.get(name) ?? "";
  }

  /** The forces that hold any part of that value, which must be wanted. @param {string} name */
  forcesOn(name) {
    return this.#forced.get(name) ?? [];
  }

  /** Takes the place of what that owner wanted before. @param {object} owner @param {string[]} names */
  wantNames(owner, names) {
    this.#wanted.set(owner, names);
    this.#subscribe();
  }

  /** @param {number} first @param {number} end @param {string[]} instances One for each block among them. */
  wantRows(first, end, instances) {
    this.#instances = instances;
    this.#rows = [first, Math.min(end, first + limits.rows)];
    this.#subscribe();
  }

  /** Resolves once no change of theirs can be missed. A new program ends it. @param {string[]} names */
  wantChart(names) {
    this.#charted = names;
    return this.#subscribe();
  }

  /** Resolves once its program is on show. @param {string} name */
  async choosePlc(name) {
    this.plcName = name;
    await this.#loadProgram();
  }

  /** Looks at an earlier scan, and holds the plant so that the history keeps it. @param {number} scan */
  rewind(scan) {
    if (!this.status?.history || this.offline) return;
    if (!this.status.paused && !this.status.read_only && !this.#pausedForPast) {
      this.#pausedForPast = true;
      this.attempt("pause");
    }
    this.past = clamp(Math.round(scan), this.status.history.first, this.status.history.last);
    this.#subscribe();
    this.#emit("frame");
  }

  /** Looks at the present, and lets the plant go if it was only held for the past's sake. */
  backToLive() {
    if (this.#pausedForPast) this.attempt("resume");
    this.leavePast();
  }

  /** Looks at the present, and leaves the plant's clock as it is. */
  leavePast() {
    this.past = null;
    this.#pausedForPast = false;
    this.#subscribe();
    this.#emit("frame");
  }

  /** @param {SessionEvent} event */
  #emit(event) {
    this.#events.dispatchEvent(new Event(event));
  }

  async #greet() {
    const status = await this.#socket.call("status").catch(() => null);
    if (!status) return;
    this.offline = false;
    // Loading it again has every part catch up on what it has missed.
    this.#requestedProgram = "";
    this.#takeFrame({ status });
  }

  /** @param {Frame} frame */
  #takeFrame({ status, view, chart, traffic }) {
    const restarted = status.run !== this.status?.run;
    this.status = status;
    if (!this.plc) this.plcName = status.plcs[0].name;
    if (restarted) {
      this.past = this.#programPlc = null;
      this.#pausedForPast = false;
      this.#emit("restart");
    }
    if (traffic) this.ontraffic(traffic);
    this.#loadProgram();
    // Frames of another PLC or revision may still be on their way.
    if (this.#programPlc !== this.plcName) return;
    if (view && this.#subscription?.plc === this.plcName && view.revision === this.program.revision) {
      this.view = view;
      this.#values = new Map(Object.entries(view.values));
      this.#forced = new Map(Object.entries(view.forced));
      if (chart) this.onchart(chart, status.time);
    }
    this.#emit("frame");
  }

  async #loadProgram() {
    const request = JSON.stringify([this.status?.run, this.plcName, this.plc?.revision]);
    if (request === this.#requestedProgram) return;
    this.#requestedProgram = request;
    const program = await this.attempt("program");
    if (!program || request !== this.#requestedProgram) return;
    const anotherPlc = this.#programPlc !== this.plcName;
    this.#programPlc = this.plcName;
    this.program = program;
    this.#comments = new Map(program.names.map(({ name, comment }) => [name, comment ?? ""]));
    this.view = this.#subscription = null;
    this.#values.clear();
    this.#forced.clear();
    this.#charted = [];
    if (anotherPlc) this.#emit("plc");
    this.#emit("program");
    this.#emit("frame");
    this.#subscribe();
  }

  /** Only one is under way at a time, so fast scrolling cannot queue them up. */
  #subscribe() {
    return (this.#subscribing ??= this.#subscribeUntilCurrent());
  }

  async #subscribeUntilCurrent() {
    // Lets the rest of this turn's changes gather.
    await null;
    while (!this.offline && this.#programPlc === this.plcName) {
      const names = [...new Set([...this.#wanted.values()].flat())].slice(0, limits.names);
      const wanted = {
        plc: this.plcName,
        rows: this.#rows,
        instances: this.#instances,
        names,
        chart: this.#charted,
        traffic: true,
        ...this.moment,
      };
      if (JSON.stringify(wanted) === JSON.stringify(this.#subscription)) break;
      try {
        await this.#socket.call("subscribe", wanted);
      } catch (error) {
        if (!this.offline) complain(error);
      }
      this.#subscription = wanted;
    }
    this.#subscribing = null;
  }
}
