// The watch tab: a table of chosen values, each in a chosen format, to read, write, force and export.

/** @import { Description } from "./api.js" */
/** @import { Session } from "./session.js" */
/** @import { Entry } from "./watch_tables.js" */
import { write } from "./changes.js";
import { button, emptyNote, forcedBadge, iconButton, setIcon } from "./controls.js";
import { clipped, find, findAs, make, onSubmit, refill } from "./dom.js";
import { downloadCsv } from "./download.js";
import { hint, label, say, text } from "./language.js";
import { guarded } from "./locks.js";
import { complain } from "./notice.js";
import { Readouts } from "./readouts.js";
import { followOtherTabs } from "./storage.js";
import { askForValue } from "./value_dialog.js";
import { isInteger, readNames, spellAs } from "./values.js";
import { WatchTables, longestTable } from "./watch_tables.js";

/** Each format of a word device: the type that it reads the words as, and the radix. */
const formats = /** @type {const} */ ({
  decimal: ["", "decimal"],
  hex: ["", "hex"],
  binary: ["", "binary"],
  i32: [":i32", "decimal"],
  hex32: [":i32", "hex"],
  f32: [":f32", "decimal"],
});
/** @typedef {keyof typeof formats} Format */

export class Watch {
  #session;
  #tables = new WatchTables();
  #readouts;
  #chooser = findAs("watch-table", HTMLSelectElement);
  /** @type {{entry: Entry, description: Description}[]} */
  #rows = [];

  /** @param {Session} session */
  constructor(session) {
    this.#session = session;
    this.#readouts = new Readouts(session);
    session.on("program", () => this.#show());
    followOtherTabs("watch", () => {
      this.#tables.load();
      if (session.status && !session.offline) this.#show();
    });

    const field = findAs("watch-names", HTMLInputElement);
    onSubmit("watch-form", async () => {
      const typed = field.value;
      if ((await this.add(readNames(typed, session.program))) && field.value === typed) field.value = "";
    });
    this.#chooser.onchange = () => {
      this.#tables.chosen = this.#chooser.selectedIndex;
      this.#change(() => {});
    };
    find("watch-new").onclick = () => this.#change(() => this.#tables.add());
    find("watch-delete").onclick = () => {
      const { id, entries } = this.#tables.current;
      if (entries.length === 0 || confirm(text("watch.delete.sure")))
        this.#change(() => this.#tables.remove(id));
    };
    find("watch-rename").onclick = () => this.#rename();
    find("watch-export").onclick = () => this.#export();
  }

  /** Says whether all of them exist. @param {string[]} names */
  async add(names) {
    const found = await this.#session.lookUp(names);
    this.#change(() => {
      const { entries } = this.#tables.current;
      for (const { name } of found)
        if (!entries.some((entry) => entry.name === name)) entries.push({ name, radix: "decimal" });
      if (entries.splice(longestTable).length > 0) complain(text("watch.full", { count: longestTable }));
    });
    return found.length === names.length;
  }

  /** @param {() => void} edit */
  #change(edit) {
    this.#tables.change(edit);
    this.#show();
  }

  /** @param {Entry} entry Of the table on show. @param {Entry[]} others */
  #replace(entry, others) {
    this.#change(() => {
      const { entries } = this.#tables.current;
      const index = entries.findIndex(({ name, radix }) => name === entry.name && radix === entry.radix);
      if (index >= 0) entries.splice(index, 1, ...others);
    });
  }

  #rename() {
    const dialog = findAs("rename-dialog", HTMLDialogElement);
    const field = findAs("rename-text", HTMLInputElement);
    field.value = this.#chooser.selectedOptions[0].text;
    onSubmit("rename-form", () => {
      this.#change(() => (this.#tables.current.title = field.value.trim()));
      dialog.close();
    });
    dialog.showModal();
    field.select();
  }

  async #show() {
    const options = this.#tables.all.map(({ title }, index) =>
      title ? new Option(title) : say(new Option(), "watch.numbered", { number: index + 1 }),
    );
    this.#chooser.replaceChildren(...options);
    this.#chooser.selectedIndex = this.#tables.chosen;

    const entries = [...this.#tables.current.entries];
    const described =
      entries.length > 0
        ? await this.#session.attempt("describe", { names: entries.map(({ name }) => name) })
        : { values: [] };
    if (!described) return;
    this.#rows = entries.map((entry, index) => ({ entry, description: described.values[index] }));
    this.#readouts.clear();
    const lines = this.#rows.map(({ entry, description }) => this.#line(entry, description));
    refill(find("watch-rows"), [lines.length > 0 ? make("ul", "", ...lines) : emptyNote("watch.empty")]);
  }

  /** @param {Entry} entry @param {Description} description */
  #line(entry, description) {
    const session = this.#session;
    const { name, modbus } = description;
    const drop = () => this.#replace(entry, []);
    const remove = iconButton("close", "remove", drop, { name });
    const line = make("li", "watched", clipped("name", name));
    line.dataset.name = name;
    if (description.error) {
      line.append(remove, clipped("about error", description.error));
      return line;
    }

    const isBit = description.type === "bit";
    const change = () =>
      isBit
        ? write(session, name, session.value(name) ? 0 : 1).catch(complain)
        : askForValue(session, name, "write", entry.radix);
    const reading = guarded(
      session,
      "value",
      hint(button("quiet reading", change), isBit ? "toggle" : "write.more"),
    );
    const forceOrRelease = () => {
      const forces = session.forcesOn(name);
      return forces.length > 0
        ? session.attempt("release", { names: forces })
        : askForValue(session, name, "force", entry.radix);
    };
    const force = guarded(session, "value", iconButton("lock", "force.name", forceOrRelease, { name }));
    const address = modbus
      ? hint(
          say(make("span", "address"), `watch.${modbus.table}`, { ...modbus, fromOne: modbus.address + 1 }),
          "watch.modbus",
        )
      : "";
    const about = make(
      "span",
      "about",
      clipped("grow", description.comment ?? ""),
      address,
      this.#formatChooser(entry, description),
    );
    line.append(make("span", "now", forcedBadge(), reading), force, remove, about);

    return this.#readouts.add(line, name, (value, forced) => {
      reading.textContent = spellAs(value, description, entry.radix);
      reading.classList.toggle("bit", isBit);
      reading.classList.toggle("on", isBit && Boolean(value));
      setIcon(label(force, forced ? "release.name" : "force.name"), forced ? "unlock" : "lock");
    });
  }

  /** @param {Entry} entry @param {Description} description */
  #formatChooser(entry, description) {
    const { name } = description;
    // Timers and counters have their own width, and variables their own type.
    const [, device, suffix = ""] = /^([DRW]\d+)(:i32|:f32)?$/.exec(name) ?? [];
    if (!device && !isInteger(description)) return "";
    const choices = /** @type {Format[]} */ (Object.keys(formats)).filter(
      (format) => device || formats[format][0] === "",
    );
    const select = label(make("select", "quiet"), "watch.format", { name });
    for (const format of choices) {
      const chosen = formats[format][0] === suffix && formats[format][1] === entry.radix;
      select.append(say(new Option("", format, chosen, chosen), `format.${format}`));
    }
    select.onchange = () => {
      const [type, radix] = formats[choices[select.selectedIndex]];
      this.#replace(entry, [{ name: (device ?? name) + type, radix }]);
    };
    return select;
  }

  async #export() {
    const session = this.#session;
    const rows = this.#rows.filter(({ description }) => !description.error);
    const now = await session.attempt("view", {
      names: rows.map(({ description }) => description.name),
      ...session.moment,
    });
    if (!now) return;
    downloadCsv("watch", [
      ["name", "value", "type", "forced", "modbus table", "modbus address", "modbus reference", "comment"],
      ...rows.map(({ entry, description }) => {
        const { name, type = "", modbus, comment = "" } = description;
        const value =
          entry.radix === "decimal" ? now.values[name] : spellAs(now.values[name], description, entry.radix);
        const forced = name in now.forced ? 1 : 0;
        return [
          name,
          value,
          type,
          forced,
          modbus?.table ?? "",
          modbus?.address ?? "",
          modbus?.reference ?? "",
          comment,
        ];
      }),
    ]);
  }
}
