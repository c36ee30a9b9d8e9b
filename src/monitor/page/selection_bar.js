// The bar under the ladder, which shows the selected value and what can be done with it.

/** @import { Phrase } from "./language.js" */
/** @import { Reach } from "./locks.js" */
/** @import { Selected, Selection } from "./selection.js" */
/** @import { Session } from "./session.js" */
/** @import { Question } from "./why.js" */
import { write } from "./changes.js";
import { forcedBadge, textButton } from "./controls.js";
import { clipped, find, make } from "./dom.js";
import { hint, label, say } from "./language.js";
import { guarded } from "./locks.js";
import { announce, complain } from "./notice.js";
import { Readouts } from "./readouts.js";
import { askForValue } from "./value_dialog.js";
import { spell, spellBit } from "./values.js";

/**
 * @typedef {object} Tools
 * @property {(question: Question) => void} why
 * @property {(name: string) => void} watch
 * @property {(name: string) => void} chart
 * @property {(name: string) => void} xref
 * @property {(row: number) => void} breakpoint
 */

/** @param {Session} session @param {Selection} selection @param {Tools} tools */
export function startSelectionBar(session, selection, tools) {
  const bar = find("selection");
  const readouts = new Readouts(session);

  /** @param {Phrase} phrase @param {string} key @param {Reach} reach @param {() => void} click */
  const action = (phrase, key, reach, click) => {
    const element = textButton(phrase, click);
    element.setAttribute("aria-keyshortcuts", key);
    return guarded(session, reach, hint(element, phrase));
  };

  /** Asks afresh, since a key may come before the first frame with this value. @param {string} name */
  const invert = async (name) => {
    const now = await session.attempt("read", { names: [name] });
    if (now) await write(session, name, Object.values(now.values)[0] ? 0 : 1).catch(complain);
  };

  /** @param {string} name @param {boolean} isBit */
  const changers = (name, isBit) => {
    if (!isBit) {
      return [
        action("write.more", "E", "value", () => askForValue(session, name, "write")),
        action("force.more", "F", "value", () => askForValue(session, name, "force")),
      ];
    }
    return [
      action("toggle", "T", "value", () => invert(name)),
      action("force.on", "F", "value", () => session.attempt("force", { values: { [name]: 1 } })),
      action("force.off", "O", "value", () => session.attempt("force", { values: { [name]: 0 } })),
    ];
  };

  /** @param {number} row */
  const breakpointButton = (row) => action("break.toggle", "B", "plant", () => tools.breakpoint(row));

  /** @param {Selected} selected @param {string} name */
  const nameChooser = (selected, name) => {
    const names = selected.target?.names ?? [];
    if (names.length < 2) return make("strong", "name", name);
    const select = label(make("select", "name", ...names.map((one) => new Option(one))), "operand");
    select.value = name;
    select.onchange = () => {
      selected.name = select.value;
      show().then(() => bar.querySelector("select")?.focus());
    };
    return select;
  };

  /**
   * @param {Selected} selected
   * @param {string} name
   * @param {boolean} isBit
   * @param {Question | null} output
   */
  const valueContent = (selected, name, isBit, output) => {
    let announced = false;
    const value = make("span", isBit ? "reading bit" : "reading");
    const release = action("release", "R", "plc", () =>
      session.attempt("release", { names: session.forcesOn(name) }),
    );
    release.hidden = session.forcesOn(name).length === 0;
    const question = output ?? (isBit ? { name } : null);
    const why = question && action("why.off", "Y", "monitor", () => tools.why(question));
    why?.classList.add("primary");

    const subject = make(
      "span",
      "subject",
      nameChooser(selected, name),
      value,
      forcedBadge(),
      clipped("muted", session.comment(name)),
    );
    readouts.add(subject, name, (now, forced) => {
      value.textContent = isBit ? spellBit(now) : spell(now);
      value.classList.toggle("on", isBit && Boolean(now));
      if (!forced && document.activeElement === release) find("ladder").focus();
      release.hidden = !forced;
      if (why) hint(say(why, !isBit ? "why.box" : now ? "why.on" : "why.off"), "why");
      if (now !== null && !announced) announce(`${name} ${value.textContent} ${session.comment(name)}`);
      announced ||= now !== null;
    });
    return [
      subject,
      make(
        "span",
        "actions",
        why ?? "",
        make("span", "joined", ...changers(name, isBit), release),
        make(
          "span",
          "joined",
          action("watch", "W", "monitor", () => tools.watch(name)),
          action("chart.short", "C", "monitor", () => tools.chart(name)),
          action("xref", "X", "monitor", () => tools.xref(name)),
        ),
        breakpointButton(selected.row),
      ),
    ];
  };

  /** @param {Selected} selected @param {Question | null} output */
  const rowContent = ({ row }, output) => {
    const words = session.program.rows[row]?.text ?? "";
    announce(words);
    const why = output ? action("why.box", "Y", "monitor", () => tools.why(output)) : "";
    return [
      make("span", "subject", clipped("muted", words)),
      make("span", "actions", why, breakpointButton(row)),
    ];
  };

  const show = async () => {
    const selected = selection.current;
    readouts.clear();
    if (!selected) return bar.replaceChildren(say(make("span", "muted clipped"), "selection.empty"));
    const { target, name } = selected;
    const output =
      target?.node.classList.contains("output") && target.statement !== null
        ? { statement: target.statement, instance: selected.instance }
        : null;
    if (!name) return bar.replaceChildren(...rowContent(selected, output));
    if (name === target?.bit) return bar.replaceChildren(...valueContent(selected, name, true, output));
    // The drawing does not tell a value's type. Meanwhile no key may reach the buttons of the last selection.
    bar.replaceChildren();
    const [description] = await session.lookUp([name]);
    if (selected !== selection.current || name !== selected.name) return;
    bar.replaceChildren(...valueContent(selected, name, description?.type === "bit", output));
  };
  selection.onchange = show;
  show();

  find("ladder").addEventListener("keydown", (event) => {
    if (event.key !== "Enter") return;
    event.preventDefault();
    bar.querySelector("button")?.focus();
  });
  bar.onkeydown = ({ key }) => {
    if (key === "Escape") find("ladder").focus();
  };
}
