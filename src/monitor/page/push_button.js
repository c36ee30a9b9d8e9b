// The panel's Push button. It inverts an input for as long as it is held, so it also serves for a button that
// is wired normally closed. The server puts the input back, and does so too if this page goes away.

/** @import { Session } from "./session.js" */
import { heldBy } from "./changes.js";
import { make } from "./dom.js";
import { label, say, text } from "./language.js";
import { complain } from "./notice.js";

/** @param {Session} session @param {string} name @param {AbortSignal} removed Says when the button has gone. */
export function pushButton(session, name, removed) {
  const plc = session.plcName;
  const element = label(say(make("button", "push"), "panel.push"), "panel.push.label", { name });
  let held = false;

  const press = () => {
    if (held || element.disabled) return;
    const forces = session.forcesOn(name);
    if (forces.length > 0) return complain(heldBy(name, forces));
    if (session.status?.paused) complain(text("panel.push.paused", { name }));
    held = true;
    element.classList.add("held");
    session.attempt("push", { plc, name, on: true });
  };
  const letGo = () => {
    if (!held) return;
    held = false;
    element.classList.remove("held");
    if (!session.offline) session.attempt("push", { plc, name, on: false });
  };

  element.onpointerdown = (event) => {
    if (event.button !== 0) return;
    element.setPointerCapture(event.pointerId);
    press();
  };
  element.onkeydown = element.onkeyup = (event) => {
    if (event.key !== " " && event.key !== "Enter") return;
    event.preventDefault();
    if (event.type === "keydown") press();
    else letGo();
  };
  element.onlostpointercapture = element.onblur = letGo;
  removed.addEventListener("abort", letGo);
  // A button that is disabled while it is held gets no more events.
  new MutationObserver(() => element.disabled && letGo()).observe(element, { attributeFilter: ["disabled"] });
  element.oncontextmenu = (event) => event.preventDefault();
  // A screen reader clicks with neither a pointer nor a key.
  element.onclick = ({ detail }) => {
    if (detail !== 0) return;
    press();
    letGo();
  };
  return element;
}
