// The geometry of the timing chart: from changes to paths, and from a place on it back to a scan.

/** @import { Change } from "./api.js" */

/**
 * @typedef {{from: number, to: number, width: number}} Scale The times at the left and right edges, and the
 * pixels between.
 */

const snapPixels = 4;
const leastTickGap = 90;
/** A value that has only just changed, as at a breakpoint, is drawn this many pixels wide. */
const latestPixels = 6;

/** @param {Scale} scale @param {number} time */
export function xOf({ from, to, width }, time) {
  return Math.round(((time - from) / (to - from)) * width);
}

/**
 * The index of the last change at or before that time, or -1.
 * @param {Change[]} changes
 * @param {number} time
 */
export function changeAt(changes, time) {
  let low = -1;
  let high = changes.length - 1;
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (changes[middle][1] <= time) low = middle;
    else high = middle - 1;
  }
  return low;
}

/**
 * The changes that a scale shows, gathered by column of pixels. Each column keeps its extremes, so that no
 * pulse is lost however short it is.
 * @param {Change[]} changes
 * @param {Scale} scale
 */
function columns(changes, scale) {
  /** @type {{x: number, least: number, most: number, last: number}[]} */
  const all = [];
  const end = changeAt(changes, scale.to);
  for (let index = Math.max(0, changeAt(changes, scale.from)); index <= end; index++) {
    const x = Math.max(0, xOf(scale, changes[index][1]));
    const value = Number(changes[index][2]);
    if (!Number.isFinite(value)) continue;
    const column = all.at(-1);
    if (column?.x !== x) {
      all.push({ x, least: value, most: value, last: value });
      continue;
    }
    column.least = Math.min(column.least, value);
    column.most = Math.max(column.most, value);
    column.last = value;
  }
  return all;
}

/**
 * @param {Change[]} changes
 * @param {Scale} scale
 * @param {{now: number, height: number, isBit: boolean}} lane
 * @returns {{line: string, area: string, least: number, most: number}} The area is a bit's time ON.
 */
export function waveform(changes, scale, { now, height, isBit }) {
  const all = columns(changes, scale);
  const least = isBit ? 0 : Math.min(...all.map((column) => column.least));
  const most = isBit ? 1 : Math.max(...all.map((column) => column.most));
  const [top, bottom] = [4.5, height - 3.5];
  /** @param {number} value */
  const y = (value) =>
    Math.round(
      most === least ? height / 2 : bottom - ((value - least) / (most - least)) * (bottom - top) - 0.5,
    ) + 0.5;
  const right = Math.min(scale.width, xOf(scale, now));

  let line = "";
  let area = "";
  for (const [index, column] of all.entries()) {
    const until = all[index + 1]?.x ?? Math.max(right, column.x + latestPixels);
    line += index === 0 ? `M${column.x + 0.5} ${y(column.last)}` : "";
    line += `${column.least < column.most ? `V${y(column.least)}V${y(column.most)}` : ""}V${y(column.last)}H${until + 0.5}`;
    const width = Math.max(1, column.last ? until - column.x : 0);
    if (isBit && column.most > 0) area += `M${column.x} ${top}h${width}V${bottom}h${-width}z`;
  }
  return { line, area, least, most };
}

/** Round times within a scale. @param {Scale} scale */
export function ticks({ from, to, width }) {
  const least = Math.max(1, ((to - from) * leastTickGap) / Math.max(width, 1));
  const power = 10 ** Math.floor(Math.log10(least));
  const step = power * ([1, 2, 5].find((factor) => factor * power >= least) ?? 10);
  const first = Math.max(0, Math.ceil(from / step));
  return Array.from(
    { length: Math.max(0, Math.floor(to / step) - first + 1) },
    (_, index) => (first + index) * step,
  );
}

/**
 * The scan at a place in a lane. Close to a change it is that change's, so that a pulse of one scan can be
 * hit.
 * @param {Change[]} changes
 * @param {Scale} scale
 * @param {number} x
 * @param {[Change, Change]} ends The first and last moments of the history.
 */
export function scanAt(changes, scale, x, ends) {
  const perPixel = (scale.to - scale.from) / scale.width;
  const time = scale.from + x * perPixel;
  const near = changes[changeAt(changes, time - snapPixels * perPixel) + 1];
  if (near && near[1] <= time + snapPixels * perPixel) return near[0];
  const index = changeAt(changes, time);
  const [scanBefore, timeBefore] = changes[index] ?? ends[0];
  const [scanAfter, timeAfter] = changes[index + 1] ?? ends[1];
  return timeAfter > timeBefore
    ? scanBefore + ((time - timeBefore) / (timeAfter - timeBefore)) * (scanAfter - scanBefore)
    : scanBefore;
}
