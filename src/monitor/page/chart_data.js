// Collects every change of the charted values: first from the history, then as they come.

/** @import { Change, Chart } from "./api.js" */
/** @import { Session } from "./session.js" */
import { limits } from "./api.js";
import { complain } from "./notice.js";
import { callAside } from "./socket.js";
import { changeAt } from "./waveform.js";

export class ChartData {
  /** @type {Map<string, Change[]>} */
  changes = new Map();
  /** The time up to which they are known. */
  time = 0;

  #session;
  #onchange;
  /** @type {string[]} */
  #names = [];
  /** @type {Promise<Chart | null> | null} */
  #replay = null;

  /** @param {Session} session @param {() => void} onchange */
  constructor(session, onchange) {
    this.#session = session;
    this.#onchange = onchange;
    session.on("program", () => {
      this.#names = [];
      this.changes.clear();
    });
  }

  /** @param {string[]} names */
  async follow(names) {
    this.#names = names;
    /** @type {Pick<Chart, "changes" | "time">[] | null} The frames that come while the history is replayed. */
    let meanwhile = [];
    this.#session.onchart = (changes, time) => {
      meanwhile?.push({ changes, time });
      this.#append(changes, time);
    };
    await this.#session.wantChart(names);
    // One at a time, so that fast scrolling cannot queue them up.
    await this.#replay;
    if (names !== this.#names) return;
    this.#replay = callAside("chart", { plc: this.#session.plcName, names }).catch(complain);
    const history = await this.#replay;
    const frames = meanwhile;
    meanwhile = null;
    if (!history || names !== this.#names) return;
    this.changes = new Map(names.map((name) => [name, []]));
    this.#append(history.changes, history.time);
    for (const { changes, time } of frames) this.#append(changes, Math.max(time, history.time));
  }

  /** Leaves the session's chart to another. */
  stop() {
    this.#names = [];
    this.changes.clear();
  }

  /**
   * The history and the first frames overlap, so what is known already is left out.
   * @param {Chart["changes"]} changes
   * @param {number} time
   */
  #append(changes, time) {
    for (const [name, known] of this.changes) {
      const knownUpTo = known.at(-1)?.[0] ?? -1;
      for (const change of changes[name] ?? []) {
        if (change[0] >= knownUpTo && change[2] !== known.at(-1)?.[2]) known.push(change);
      }
    }
    this.#trim();
    this.time = time;
    this.#onchange();
  }

  /** Past the limit, all values lose the same stretch of time, so that none has a gap beside the others. */
  #trim() {
    const lists = [...this.changes.values()].filter((known) => known.length > 0);
    const count = lists.reduce((sum, known) => sum + known.length, 0);
    if (count <= limits.changes * 1.1) return;
    const longest = lists.reduce((a, b) => (b.length > a.length ? b : a));
    const [scan, time] = longest[Math.floor(longest.length * (1 - limits.changes / count))];
    for (const known of lists) {
      const first = changeAt(known, time);
      if (first >= 0) known.splice(0, first + 1, [scan, time, known[first][2]]);
    }
  }
}
