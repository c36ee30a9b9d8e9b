// The machine's panel: switches and push buttons for inputs, lamps for outputs, sliders, and the plant's own
// values.

/** @import { Analogue, Named } from "./api.js" */
/** @import { Phrase } from "./language.js" */
/** @import { Session } from "./session.js" */
/** @import { Question } from "./why.js" */
import { write } from "./changes.js";
import { button, emptyNote, forcedBadge } from "./controls.js";
import { clipped, find, make } from "./dom.js";
import { hint, label, say } from "./language.js";
import { guarded } from "./locks.js";
import { complain } from "./notice.js";
import { pushButton } from "./push_button.js";
import { Readouts } from "./readouts.js";
import { askForValue } from "./value_dialog.js";
import { spell, spellBit } from "./values.js";

/** @param {Session} session @param {(question: Question) => void} explain */
export function startPanel(session, explain) {
  const readouts = new Readouts(session);
  let lines = new AbortController();

  /** @param {Named} input */
  const inputLine = (input) => {
    const { name } = input;
    const state = make("span", "reading bit");
    const toggle = label(
      button("switch", () => write(session, name, session.value(name) ? 0 : 1).catch(complain)),
      "panel.switch",
      { name },
    );
    toggle.setAttribute("role", "switch");
    const controls = [
      guarded(session, "value", toggle),
      guarded(session, "value", pushButton(session, name, lines.signal)),
    ];
    return readouts.add(line(input, state, ...controls), name, (value) => {
      toggle.setAttribute("aria-checked", String(Boolean(value)));
      showBit(state, value);
    });
  };

  /** @param {Named} output */
  const outputLine = (output) => {
    const { name } = output;
    const state = make("span", "reading bit");
    const lamp = make("span", "lamp");
    const why = label(
      say(
        button("quiet ask", () => explain({ name })),
        "why.ask",
      ),
      "panel.why",
      { name },
    );
    return readouts.add(line(output, state, lamp, why), name, (value) => {
      lamp.classList.toggle("on", Boolean(value));
      showBit(state, value);
    });
  };

  /** @param {Analogue} input */
  const analogueLine = (input) => {
    const { name } = input;
    const reading = guarded(
      session,
      "value",
      hint(
        button("quiet reading", () => askForValue(session, name, "write")),
        "write.more",
      ),
    );
    const { element, show } = slider(session, input);
    return readouts.add(line(input, reading, element), name, (value) => {
      reading.textContent = spell(value);
      if (value !== null) show(Number(value));
    });
  };

  /** @param {Named} outside */
  const outsideLine = (outside) => {
    const reading = make("span", "reading");
    return readouts.add(
      line(outside, reading),
      outside.name,
      (value) => (reading.textContent = spell(value)),
    );
  };

  session.on("program", () => {
    const { inputs, outputs, analogue, outside } = session.program;
    readouts.clear();
    lines.abort();
    lines = new AbortController();
    const groups = [
      ...group("panel.inputs", inputs.map(inputLine)),
      ...group("panel.analogue", analogue.map(analogueLine)),
      ...group("panel.outputs", outputs.map(outputLine)),
      ...group("panel.outside", outside.map(outsideLine)),
    ];
    find("panel").replaceChildren(...(groups.length > 0 ? groups : [emptyNote("panel.empty")]));
  });
}

/** @param {Phrase} heading @param {HTMLElement[]} lines */
function group(heading, lines) {
  return lines.length > 0 ? [say(make("h3"), heading), make("ul", "", ...lines)] : [];
}

/** @param {Named} named @param {...Node} content */
function line({ name, comment, driven }, ...content) {
  const wired = driven ? hint(say(make("span", "chip"), "panel.driven"), "panel.driven.hint") : "";
  const element = make(
    "li",
    "line",
    make("span", "name", name),
    clipped("grow", comment ?? ""),
    wired,
    forcedBadge(),
    ...content,
  );
  element.dataset.name = name;
  return element;
}

/** @param {HTMLElement} element @param {import("./api.js").Value | null} value */
function showBit(element, value) {
  element.textContent = spellBit(value);
  element.classList.toggle("on", Boolean(value));
}

/**
 * Has one write under way at most, and always ends on the last position.
 * @param {Session} session
 * @param {Analogue} input
 */
function slider(session, { name, least, most }) {
  const plc = session.plcName;
  const element = guarded(session, "value", make("input"));
  Object.assign(element, { type: "range", min: least, max: most, ariaLabel: name });
  let writing = false;
  element.oninput = async () => {
    if (writing) return;
    writing = true;
    for (let written = NaN; written !== element.valueAsNumber;) {
      written = element.valueAsNumber;
      await write(session, name, written, plc).catch(complain);
    }
    writing = false;
    if (session.forcesOn(name).length > 0) element.valueAsNumber = Number(session.value(name));
  };
  /** @param {number} value */
  const show = (value) => {
    if (!writing && !element.matches(":active")) element.valueAsNumber = value;
  };
  return { element, show };
}
