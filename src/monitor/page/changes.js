// Writing a value, or saying why that would do nothing.

/** @import { Value } from "./api.js" */
/** @import { Session } from "./session.js" */
import { text } from "./language.js";

/**
 * Throws while a force holds any part of the value. Behind a forced input a write would change the terminal,
 * unseen until the force is released.
 * @param {Session} session
 * @param {string} name
 * @param {Value} value
 * @param {string} [plc]
 */
export async function write(session, name, value, plc = session.plcName) {
  const mayBeForced = session.status?.plcs.some((one) => Object.keys(one.forces).length > 0);
  const forces = mayBeForced ? (await session.call("view", { plc, names: [name] })).forced[name] : undefined;
  if (forces) throw new Error(heldBy(name, forces));
  await session.call("write", { plc, values: { [name]: value } });
}

/** @param {string} name @param {string[]} forces */
export function heldBy(name, forces) {
  return text("forced.holds", { name, forces: forces.join(", ") });
}
