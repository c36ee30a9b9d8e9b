// The time slider, which rewinds the page to any scan in the history, and the pane that it heads.

/** @import { Plotter } from "./plotter.js" */
/** @import { Session } from "./session.js" */
import { find, findAs, setAttribute } from "./dom.js";
import { hint, say, text } from "./language.js";
import { keep, recall } from "./storage.js";
import { Tabs } from "./tabs.js";
import { spellDuration, spellTime } from "./values.js";

/** @param {Session} session */
export function startTimeline(session) {
  const slider = findAs("slider", HTMLInputElement);
  const [back, on, live] = ["scan-back", "scan-on", "live"].map((id) => findAs(id, HTMLButtonElement));
  /** @param {number} scans */
  const move = (scans) => session.rewind((session.past ?? session.status?.history?.last ?? 0) + scans);
  slider.oninput = () => session.rewind(slider.valueAsNumber);
  back.onclick = () => move(-1);
  on.onclick = () => move(1);
  live.onclick = () => session.backToLive();

  session.follow(
    ({ history, time, scan }) => {
      const view = session.past === null ? null : session.view;
      return {
        history,
        now: time,
        time: view?.time ?? time,
        scan: view?.scan ?? scan,
        past: session.past,
        offline: session.offline,
      };
    },
    ({ history, now, time, scan, past, offline }) => {
      setAttribute(slider, "min", history?.first ?? 0);
      setAttribute(slider, "max", history?.last ?? 1);
      slider.valueAsNumber = past ?? history?.last ?? 1;
      slider.disabled = back.disabled = !history || offline;
      say(find("moment"), "history.scan", { scan });
      if (past === null) return;
      setAttribute(slider, "aria-valuetext", `${text("history.scan", { scan })}, ${spellTime(time)}`);
      say(find("past-text"), "history.past", { scan, ago: spellDuration(Math.max(0, now - time)) });
    },
  );
  session.follow(
    () => session.past !== null,
    (isPast) => {
      if (!isPast && [on, live].some((control) => control === document.activeElement)) slider.focus();
      document.body.classList.toggle("past", isPast);
      find("past").hidden = on.disabled = live.disabled = !isPast;
      hint(say(live, isPast ? "history.toLive" : "history.live"), isPast ? "history.toLive" : null);
      // A screen reader would otherwise read out every new scan.
      if (!isPast) setAttribute(slider, "aria-valuetext", text("history.live"));
    },
  );
}

/**
 * Gives the function that brings the chart into sight.
 * @param {Session} session
 * @param {{chart: Plotter, axes: Plotter}} plotters
 */
export function startHistoryPane(session, { chart, axes }) {
  const tabs = new Tabs("history-tabs");
  /** @param {boolean} folded */
  const fold = (folded) => {
    find("history").classList.toggle("folded", folded);
    find("history-fold").setAttribute("aria-expanded", String(!folded));
    find("chart-tools").hidden = folded || find("chart").hidden;
    find("plot-tools").hidden = folded || !find("traffic").hidden;
    find("traffic-tools").hidden = folded || find("traffic").hidden;
    keep("settings", { folded });
  };
  fold(recall("settings").folded === true);
  find("history-fold").onclick = () => fold(!find("history").classList.contains("folded"));
  chart.activate(true);
  tabs.onchange = () => {
    fold(false);
    chart.activate(find("axes").hidden);
    axes.activate(!find("axes").hidden);
  };
  session.on("program", () => {
    const hasAxes = session.program.axes.length > 0;
    find("axes-tab").hidden = !hasAxes;
    if (!hasAxes && !find("axes").hidden) tabs.show("chart");
  });
  return () => tabs.show("chart");
}
