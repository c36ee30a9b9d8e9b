// What a search counts as a match. Letter case and width make no difference, and nor do the zeros that stand
// before a device's number: X011, x11 and Ｘ１１ are the same.

export class SearchPattern {
  #expression;

  /** @param {string} typed */
  constructor(typed) {
    this.sought = typed.normalize("NFKC").trim();
    // X1 is not found in X10.
    const whole = /^[a-z]{1,2}\d+$/i.test(this.sought);
    const end = whole || /^%.*\d$/.test(this.sought) ? "(?!\\d)" : "";
    const body = this.sought
      .replace(/[\\^$.*+?()[\]{}|]/g, "\\$&")
      .replace(/\b(K\d)?([a-z]{1,2})0*(?=\d)/gi, (_, group = "", letters) => `${group}${letters}0*`)
      .replace(/\s+/g, "\\s+");
    this.#expression = new RegExp(`${whole ? "\\b" : ""}${body}${end}`, "i");
  }

  /** @param {string} text */
  isIn(text) {
    return this.#expression.test(text.normalize("NFKC"));
  }

  /** Where the first match starts and ends, in the text as it is written. @param {string} text */
  spanIn(text) {
    const { index = 0, 0: found = "" } = this.#expression.exec(text.normalize("NFKC")) ?? {};
    return [index, index + found.length].map((position) => writtenPosition(text, position));
  }
}

/**
 * The longest start of `text` whose plain form has at most that length.
 * @param {string} text
 * @param {number} length
 */
function writtenPosition(text, length) {
  let low = 0;
  let high = text.length;
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (text.slice(0, middle).normalize("NFKC").length <= length) low = middle;
    else high = middle - 1;
  }
  return low;
}
