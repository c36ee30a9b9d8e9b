// Draws lanes under one time axis, with a cursor at the moment that the time slider shows. The timing chart and
// the axes have one each. They share the time window, the export button and the session's one chart.

/** @import { Lane } from "./lane.js" */
/** @import { Session } from "./session.js" */
/** @import { Scale } from "./waveform.js" */
import { ChartData } from "./chart_data.js";
import { draw, find, findAs } from "./dom.js";
import { downloadCsv } from "./download.js";
import { heights } from "./lane.js";
import { keep, recall } from "./storage.js";
import { spellDuration, spellTime } from "./values.js";
import { changeAt, scanAt, ticks, xOf } from "./waveform.js";

const windows = [50, 200, 1000, 5000, 10000, 30000, 60000];
const usualWindow = 10000;
/** The pixels to the right of the present, in which the latest change can be seen and clicked. */
const margin = 16;

export function startTimeWindow() {
  const select = findAs("chart-window", HTMLSelectElement);
  select.append(...windows.map((span) => new Option(spellDuration(span), String(span))));
  select.value = String(windows.find((span) => span === recall("settings").window) ?? usualWindow);
  select.onchange = () => keep("settings", { window: Number(select.value) });
}

export class Plotter {
  #session;
  #id;
  #data;
  #axis;
  /** @type {Lane[]} */
  #lanes = [];
  /** @type {Scale} */
  #scale = { from: 0, to: 0, width: 0 };
  #isActive = false;
  #drawing = false;
  #drawnAxis = "";

  /** @param {Session} session @param {string} id Of its section, which has a time axis. */
  constructor(session, id) {
    this.#session = session;
    this.#id = id;
    this.#axis = findAs(`${id}-axis`, SVGSVGElement);
    this.#data = new ChartData(session, () => this.#drawSoon());
    session.on("program", () => (this.#lanes = []));
    session.on("frame", () => this.#drawSoon());
    new ResizeObserver(([{ contentRect }]) => {
      this.#scale.width = Math.floor(contentRect.width);
      this.#drawSoon();
    }).observe(find(`${id}-axis-room`));
    find("chart-window").addEventListener("change", () => this.#drawSoon());
    find("chart-export").addEventListener("click", () => this.#isActive && this.#export());
  }

  get lanes() {
    return this.#lanes;
  }

  /** Only one may be active at a time. What it has missed comes from the history. @param {boolean} isActive */
  activate(isActive) {
    if (isActive === this.#isActive) return;
    this.#isActive = isActive;
    if (isActive) this.plot(this.#lanes);
    else this.#data.stop();
  }

  /** @param {Lane[]} lanes */
  plot(lanes) {
    this.#lanes = lanes;
    // For their F marks.
    this.#session.wantNames(
      this,
      lanes.map(({ name }) => name),
    );
    for (const lane of lanes)
      lane.plot.onpointerdown = lane.plot.onpointermove = (event) => this.#point(lane, event);
    if (this.#isActive && this.#session.status) this.#data.follow(lanes.map(({ name }) => name));
  }

  /** @param {Lane} lane @param {PointerEvent} event */
  #point(lane, event) {
    if (event.type === "pointerdown" && event.button === 0) lane.plot.setPointerCapture(event.pointerId);
    const { history, time = 0 } = this.#session.status ?? {};
    if (!history || !lane.plot.hasPointerCapture(event.pointerId)) return;
    const x = event.clientX - lane.plot.getBoundingClientRect().left;
    const changes = this.#data.changes.get(lane.name) ?? [];
    this.#session.rewind(
      scanAt(changes, this.#scale, x, [
        [history.first, history.first_time, 0],
        [history.last, time, 0],
      ]),
    );
  }

  #drawSoon() {
    if (this.#drawing || this.#scale.width === 0) return;
    this.#drawing = true;
    requestAnimationFrame(() => {
      this.#drawing = false;
      this.#draw();
    });
  }

  #draw() {
    const session = this.#session;
    const now = this.#data.time;
    const cursor = session.past === null ? null : (session.view?.time ?? null);
    const span = Number(findAs("chart-window", HTMLSelectElement).value);
    const scale = this.#scale;
    // In the past the chart stands still until the cursor leaves it.
    if (
      cursor === null ||
      cursor < scale.from ||
      cursor > scale.to ||
      Math.round(scale.to - scale.from) !== span
    ) {
      const end = now + (span * margin) / scale.width;
      scale.to = Math.max(span, cursor === null ? end : Math.min(end, cursor + span / 2));
      scale.from = scale.to - span;
    }

    const times = ticks(scale);
    const grid = times.map((time) => `M${xOf(scale, time) + 0.5} 0v${heights.word}`).join("");
    if (this.#drawnAxis !== grid + times) {
      this.#drawnAxis = grid + times;
      const spelled = (/** @type {number} */ time) => spellTime(time).replace(/\.000$/, "");
      this.#axis.replaceChildren(
        ...times.map((time) => draw("text", { x: xOf(scale, time) + 3, y: 12 }, spelled(time))),
      );
    }
    for (const lane of this.#lanes) {
      lane.element.classList.toggle("forced", session.forcesOn(lane.name).length > 0);
      lane.show(this.#data.changes.get(lane.name) ?? [], scale, { now, cursor, grid });
    }
  }

  /** A line for each scan in which anything changed. */
  #export() {
    const columns = [...this.#data.changes];
    const moments = new Map(columns.flatMap(([, changes]) => changes.map(([scan, time]) => [scan, time])));
    const lines = [...moments]
      .sort(([a], [b]) => a - b)
      .map(([scan, time]) => [
        scan,
        time,
        ...columns.map(([, changes]) => changes[changeAt(changes, time)]?.[2] ?? null),
      ]);
    downloadCsv(this.#id, [["scan", "time (ms)", ...columns.map(([name]) => name)], ...lines]);
  }
}
