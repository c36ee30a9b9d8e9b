// Breakpoints on rows and on conditions, and the mark on the instruction that runs next.

/** @import { Breakpoint } from "./api.js" */
/** @import { Ladder } from "./ladder.js" */
/** @import { Selection } from "./selection.js" */
/** @import { Session } from "./session.js" */
import { button, emptyNote, iconButton } from "./controls.js";
import { clipped, find, findAs, make, onSubmit, refill } from "./dom.js";
import { say, text } from "./language.js";
import { guarded, lockOn } from "./locks.js";
import { complain } from "./notice.js";

export class Breakpoints {
  #session;
  #selection;

  /** @param {Session} session @param {Ladder} ladder @param {Selection} selection */
  constructor(session, ladder, selection) {
    this.#session = session;
    this.#selection = selection;
    selection.ongutter = (row) => this.toggle(row);

    const field = findAs("break-condition", HTMLInputElement);
    onSubmit("break-form", async () => {
      if (field.value.trim() && (await session.attempt("break", { condition: field.value })))
        field.value = "";
    });

    session.follow(
      ({ breakpoints, hit, hit_instances }) => ({ breakpoints, hit, instances: hit_instances }),
      ({ breakpoints, hit, instances }) => {
        ladder.mark({
          breakpoints: new Set(
            breakpoints.flatMap(({ plc, row }) => (plc === session.plcName ? (row ?? []) : [])),
          ),
        });
        const stopped = breakpoints.find(({ id, plc }) => id === hit && plc === session.plcName)?.row;
        if (typeof stopped === "number") {
          const chosen = instances.find((instance) => instance === ladder.instanceAt(stopped));
          ladder.show({ row: stopped, instance: chosen ?? instances[0] });
        }
        const lines = breakpoints.map((breakpoint) => this.#line(breakpoint, breakpoint.id === hit));
        refill(find("break-list"), [lines.length > 0 ? make("ul", "", ...lines) : emptyNote("break.empty")]);
      },
    );
    session.follow(
      ({ step }) => (step?.plc === session.plcName && session.past === null ? step : null),
      (next) => {
        ladder.mark({ next });
        if (next) ladder.show(next);
      },
    );
  }

  /** @param {number} row */
  toggle(row) {
    const session = this.#session;
    const lock = lockOn(session, "plant");
    const there = session.status?.breakpoints.find(
      (breakpoint) => breakpoint.plc === session.plcName && breakpoint.row === row,
    );
    if (lock) complain(text(lock));
    else if (there) session.attempt("unbreak", { breakpoint: there.id });
    else session.attempt("break", { row });
  }

  /** @param {Breakpoint} breakpoint @param {boolean} isHit */
  #line({ id, plc, row, condition }, isHit) {
    const session = this.#session;
    const here = plc === session.plcName;
    const name =
      condition ?? (here && row !== null ? session.program.rows[row]?.text : null) ?? text("break.row");
    const visit = () => this.#selection.visit(plc, row);
    const kind = say(make("span", "chip"), row === null ? "break.condition" : "break.row");
    const remove = iconButton("close", "remove", () => session.attempt("unbreak", { breakpoint: id }), {
      name,
    });
    return make(
      "li",
      "line",
      make("span", "dot"),
      button("quiet grow", visit, clipped("code", here ? name : `${plc}: ${name}`)),
      isHit ? say(make("span", "chip stopped"), "paused") : kind,
      guarded(session, "plant", remove),
    );
  }
}
