// Values, names and times as the page spells and reads them.

/** @import { Description, Program, Value } from "./api.js" */
/** @typedef {"decimal" | "hex" | "binary"} Radix */

const wordBits = 16;
const longestRange = 256;

/** @param {number} value @param {number} least @param {number} most */
export function clamp(value, least, most) {
  return Math.max(least, Math.min(most, value));
}

/** Fractions get the seven digits that a 32-bit float holds. @param {Value | null} value */
export function spell(value) {
  if (value === null) return "";
  if (typeof value === "string" || Number.isSafeInteger(value)) return String(value);
  return String(Number(value.toPrecision(7)));
}

/** @param {Value | null} value */
export function spellBit(value) {
  if (value === null) return "";
  return value ? "ON" : "OFF";
}

/** @param {Description} description */
export function isInteger({ type }) {
  return /^[iu]\d+$/.test(type ?? "");
}

/** @param {Value | null} value @param {Description} description @param {Radix} [radix] */
export function spellAs(value, description, radix = "decimal") {
  if (description.type === "bit") return spellBit(value);
  if (radix === "decimal" || !isInteger(description) || !/^-?\d+$/.test(String(value))) return spell(value);
  const bits = description.bits ?? wordBits;
  const pattern = BigInt.asUintN(bits, BigInt(value ?? 0));
  if (radix === "hex")
    return (
      "H" +
      pattern
        .toString(16)
        .toUpperCase()
        .padStart(Math.ceil(bits / 4), "0")
    );
  return pattern
    .toString(2)
    .padStart(bits, "0")
    .replace(/\B(?=(.{4})+$)/g, " ");
}

/**
 * What was typed, in a spelling that the server takes. It lacks ON, OFF, K5 and 2#101.
 * @param {string} typed
 */
export function readValue(typed) {
  const value = typed.trim();
  if (/^on$/i.test(value)) return "1";
  if (/^off$/i.test(value)) return "0";
  if (/^K-?\d+$/i.test(value)) return value.slice(1);
  if (/^2#[01][01_ ]*$/.test(value))
    return "H" + BigInt("0b" + value.slice(2).replace(/[_ ]/g, "")).toString(16);
  return value;
}

/**
 * The names in a list such as `Y0, D0-D3 Table[1,2]`.
 * @param {string} typed
 * @param {Program} program
 */
export function readNames(typed, { octal }) {
  return (typed.normalize("NFKC").match(/(?:\[[^\]]*\]|[^\s,、])+/g) ?? []).flatMap((name) => {
    const [, letters, from, to] = /^(%?[A-Z]+)(\d+)-\1?(\d+)$/.exec(name.toUpperCase()) ?? [];
    if (!letters) return [name];
    const radix = octal.includes(letters) ? 8 : 10;
    const first = parseInt(from, radix);
    const length = parseInt(to, radix) - first + 1;
    if (!(length > 0 && length <= longestRange)) return [name];
    return Array.from({ length }, (_, offset) => letters + (first + offset).toString(radix));
  });
}

/** PLC time, as `1:05.250` or `2:01:05.250`. @param {number} ms */
export function spellTime(ms) {
  const whole = Math.floor(ms);
  const minutes = Math.floor(whole / 60000);
  const seconds = ((whole % 60000) / 1000).toFixed(3).padStart(6, "0");
  if (minutes < 60) return `${minutes}:${seconds}`;
  return `${Math.floor(minutes / 60)}:${String(minutes % 60).padStart(2, "0")}:${seconds}`;
}

/** @param {number} ms */
export function spellDuration(ms) {
  return ms < 1000 ? `${Number(ms.toFixed(3))} ms` : `${Number((ms / 1000).toFixed(3))} s`;
}
