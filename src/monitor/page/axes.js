// The Axes tab: each axis's state, error and switches, over plots of its position and its speed. All of them
// have names, for a motion axis as members of its AXIS_REF, so they rewind like any other value.

/** @import { Axis, AxisSwitch } from "./api.js" */
/** @import { Phrase } from "./language.js" */
/** @import { Plotter } from "./plotter.js" */
/** @import { Session } from "./session.js" */
import { limits } from "./api.js";
import { clipped, find, make, setText } from "./dom.js";
import { Lane } from "./lane.js";
import { say } from "./language.js";
import { Readouts } from "./readouts.js";
import { spellBit } from "./values.js";

/** @type {[words: Phrase, tone: string][]} By `nAxisState`. */
const states = [
  ["axis.disabled", "off"],
  ["axis.errorStop", "bad"],
  ["axis.stopping", "caution"],
  ["axis.standstill", "ready"],
  ["axis.discrete", "moving"],
  ["axis.continuous", "moving"],
  ["axis.synchronized", "moving"],
  ["axis.homing", "moving"],
];

/** @type {Record<number, Phrase | undefined>} The codes that stop an axis. */
const causes = {
  17: "axis.error.softLimit",
  18: "axis.error.limit",
  19: "axis.error.drive",
  21: "axis.error.homing",
};

/** @param {Session} session @param {Plotter} plotter */
export function startAxes(session, plotter) {
  const readouts = new Readouts(session);
  /** @type {{element: HTMLElement, lanes: Lane[]}[]} */
  let axes = [];
  /** @type {Set<Element>} */
  const inSight = new Set();

  // A chart holds too few values for a large machine, so the plots follow the scrolling.
  const observer = new IntersectionObserver((entries) => {
    for (const { target, isIntersecting } of entries) {
      if (isIntersecting) inSight.add(target);
      else inSight.delete(target);
    }
    const wanted = axes.filter(({ element }) => inSight.has(element)).flatMap(({ lanes }) => lanes);
    if (wanted.every((one) => plotter.lanes.includes(one))) return;
    const all = axes.flatMap(({ lanes }) => lanes);
    const first = Math.max(0, Math.min(all.indexOf(wanted[0]), all.length - limits.charted));
    plotter.plot(all.slice(first, first + limits.charted));
  });

  session.on("program", () => {
    readouts.clear();
    observer.disconnect();
    inSight.clear();
    axes = session.program.axes.map((axis) => {
      const [position, speed] =
        axis.kind === "stepper" ? ["position", "speed"] : ["fActPosition", "fActVelocity"];
      const lanes = [
        lane(`${axis.name}.${position}`, "axis.position"),
        lane(`${axis.name}.${speed}`, "axis.speed"),
      ];
      const element = make("div", "motion-axis", summary(readouts, axis), ...lanes.map((one) => one.element));
      element.setAttribute("role", "group");
      element.ariaLabel = element.dataset.name = axis.name;
      observer.observe(element);
      return { element, lanes };
    });
    find("axis-list").replaceChildren(...axes.map(({ element }) => element));
  });
}

/** @param {string} name @param {Phrase} title */
function lane(name, title) {
  const words = make("span", "grow muted", say(make("span"), title));
  words.title = name;
  return new Lane({ name, type: "f64" }, [words]);
}

/** @param {Readouts} readouts @param {Axis} axis */
function summary(readouts, { name, kind, switches }) {
  // An encoder only counts, and a stepper only follows pulses: neither is part of the state machine.
  const isDriven = kind !== "encoder" && kind !== "stepper";
  const head = make(
    "div",
    "head",
    clipped("name", name),
    say(make("span", "grow muted clipped kind"), `axis.kind.${kind}`),
  );
  const signs = make(
    "div",
    "signs",
    isDriven ? make("span", "slot", stateChip(readouts, name)) : "",
    ...switches.map((one) => switchSign(readouts, one)),
    ...(kind === "stepper" ? [] : alarms(readouts, name)),
  );
  return make("div", "lane summary", head, signs);
}

/** @param {Readouts} readouts @param {string} axis */
function alarms(readouts, axis) {
  return [
    alarm(readouts, `${axis}.wAxisError`, (code) => causes[code] ?? "axis.error"),
    alarm(readouts, `${axis}.wDriverError`, () => "axis.driveCode"),
    alarm(readouts, `${axis}.bSWplimit`, () => "axis.atTop"),
    alarm(readouts, `${axis}.bSWnlimit`, () => "axis.atBottom"),
  ];
}

/** @param {Readouts} readouts @param {string} axis */
function stateChip(readouts, axis) {
  const chip = make("span", "chip state");
  return readouts.add(chip, `${axis}.nAxisState`, (value) => {
    const state = value === null ? undefined : states[Number(value)];
    chip.textContent = "";
    say(chip, state?.[0] ?? null);
    chip.dataset.tone = state?.[1] ?? "off";
  });
}

/** @param {Readouts} readouts @param {AxisSwitch} axisSwitch */
function switchSign(readouts, { role, name }) {
  const reading = make("span", "reading bit");
  const sign = make(
    "span",
    "sign",
    role === "other" ? "" : say(make("span", "muted"), `axis.switch.${role}`),
    role === "other" || role === "probe" ? make("span", "name", name) : "",
    reading,
  );
  sign.dataset.name = name;
  return readouts.add(sign, name, (value) => {
    setText(reading, spellBit(value));
    reading.classList.toggle("on", Boolean(value));
  });
}

/**
 * Has words while that value is not 0. It is never hidden, since only what is in sight is read.
 * @param {Readouts} readouts
 * @param {string} name
 * @param {(code: number) => Phrase} words
 */
function alarm(readouts, name, words) {
  const element = make("span", "alarm");
  return readouts.add(element, name, (value) => {
    const code = Number(value);
    element.textContent = "";
    say(element, code ? words(code) : null, { code });
  });
}
