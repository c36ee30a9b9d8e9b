// The dialog in which a value is typed, to be written or forced.

/** @import { Session } from "./session.js" */
/** @import { Radix } from "./values.js" */
import { write } from "./changes.js";
import { find, findAs, onSubmit } from "./dom.js";
import { say } from "./language.js";
import { isInteger, readValue, spellAs } from "./values.js";

/**
 * @param {Session} session
 * @param {string} name
 * @param {"write" | "force"} command What Enter does.
 * @param {Radix} [radix]
 */
export async function askForValue(session, name, command, radix = "decimal") {
  const plc = session.plcName;
  const [described, now] = await Promise.all([
    session.attempt("describe", { names: [name] }),
    session.attempt("read", { names: [name] }),
  ]);
  if (!described || !now) return;
  const [description] = described.values;
  const spelled = spellAs(Object.values(now.values)[0], description, radix);

  const dialog = findAs("value-dialog", HTMLDialogElement);
  const field = findAs("value-text", HTMLInputElement);
  const other = command === "write" ? "force" : "write";
  find("value-name").textContent = description.name;
  find("value-about").textContent = [description.comment, description.type].filter(Boolean).join(" · ");
  find("value-error").textContent = "";
  field.value = radix === "binary" && isInteger(description) ? `2#${spelled}` : spelled;
  say(find("value-do"), command);
  say(find("value-other"), other);

  onSubmit("value-form", async ({ submitter }) => {
    const value = description.type === "text" ? field.value : readValue(field.value.normalize("NFKC"));
    try {
      if ((submitter === find("value-other") ? other : command) === "write")
        await write(session, name, value, plc);
      else await session.call("force", { plc, values: { [name]: value } });
      dialog.close();
    } catch (error) {
      find("value-error").textContent = /** @type {Error} */ (error).message;
      field.select();
    }
  });
  dialog.showModal();
  field.select();
}
