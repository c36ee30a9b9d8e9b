// The snapshots tab: saves the PLC's values at the moment on show, and compares and exports them.

/** @import { Difference, Snapshot } from "./api.js" */
/** @import { Session } from "./session.js" */
import { emptyNote, iconButton } from "./controls.js";
import { clipped, find, findAs, make, onSubmit, refill } from "./dom.js";
import { downloadCsv } from "./download.js";
import { say, text } from "./language.js";
import { guarded } from "./locks.js";
import { complain } from "./notice.js";
import { spell, spellTime } from "./values.js";

export class Snapshots {
  #session;
  #a = findAs("compare-a", HTMLSelectElement);
  #b = findAs("compare-b", HTMLSelectElement);

  /** @param {Session} session */
  constructor(session) {
    this.#session = session;
    const field = findAs("snapshot-name", HTMLInputElement);
    onSubmit("snapshot-form", () => {
      const number = Math.max(0, ...(session.status?.snapshots ?? []).map(({ id }) => id)) + 1;
      const name = field.value.trim() || text("snapshot.numbered", { number });
      field.value = "";
      session.attempt("snapshot", { name, ...session.moment });
    });
    onSubmit("compare-form", () => this.#compare());
    session.on("plc", () => find("differences").replaceChildren());
    session.follow(
      ({ snapshots }) => snapshots.filter(({ plc }) => plc === session.plcName),
      (snapshots) => this.#list(snapshots),
    );
  }

  /** @param {number} snapshot */
  async #export(snapshot) {
    const contents = await this.#session.attempt("contents", { snapshot });
    if (!contents) return;
    if (!contents.whole) complain(text("snapshot.cut"));
    downloadCsv("snapshot", [
      ["name", "value", "comment"],
      ...contents.values.map(({ name, value, comment }) => [name, value, comment]),
    ]);
  }

  /** @param {Snapshot[]} snapshots */
  #list(snapshots) {
    const lines = snapshots.map(({ id, name, time }) => {
      const forget = iconButton("close", "remove", () => this.#session.attempt("forget", { snapshot: id }), {
        name,
      });
      const save = iconButton("download", "snapshot.export", () => this.#export(id), { name });
      return make(
        "li",
        "line",
        clipped("grow", name),
        make("span", "place", spellTime(time)),
        guarded(this.#session, "monitor", save),
        guarded(this.#session, "monitor", forget),
      );
    });
    refill(find("snapshot-list"), [
      lines.length > 0 ? make("ul", "", ...lines) : emptyNote("snapshot.empty"),
    ]);

    const options = () => snapshots.map(({ id, name }) => new Option(name, String(id)));
    this.#a.replaceChildren(...options());
    this.#b.replaceChildren(say(new Option("", ""), "compare.now"), ...options());
    find("compare-form").hidden = snapshots.length === 0;
  }

  async #compare() {
    const [a, b] = [this.#a, this.#b].map((chooser) => chooser.selectedOptions[0].text);
    const result = await this.#session.attempt("compare", {
      a: Number(this.#a.value),
      ...(this.#b.value ? { b: Number(this.#b.value) } : {}),
    });
    if (!result) return;
    const { differences, more } = result;
    const save = () =>
      downloadCsv("differences", [
        ["name", a, b, "comment"],
        ...differences.map((one) => [one.name, one.a, one.b, one.comment]),
      ]);
    find("differences").replaceChildren(
      make(
        "div",
        "tools",
        say(make("h3", "grow"), "compare.count", { count: differences.length + more }),
        iconButton("download", "export", save),
      ),
      make("ul", "", ...differences.map(differenceLine)),
      more > 0 ? say(make("p", "empty"), "more", { count: more }) : "",
    );
  }
}

/** @param {Difference} difference */
function differenceLine({ name, a, b, comment }) {
  return make(
    "li",
    "line",
    make("span", "name", name),
    clipped("grow muted", comment),
    make("span", "reading", `${spell(a)} → ${spell(b)}`),
  );
}
