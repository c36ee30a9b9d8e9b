// What the browser keeps between visits. Each item carries a version, and one of another version is ignored.
// All tabs share it, so whoever changes an item starts from what it holds now, not from an earlier copy.

const version = 1;
/** @type {Map<string, string>} What could not be stored, since storage is full or forbidden. */
const unstored = new Map();

/**
 * The caller checks the shape, since anything may have written it.
 * @param {string} item
 * @returns {Record<string, unknown>}
 */
export function recall(item) {
  try {
    const kept = JSON.parse(unstored.get(item) ?? localStorage.getItem(`hashigo.${item}`) ?? "null");
    return kept?.version === version ? kept : {};
  } catch {
    return {};
  }
}

/** Changes those fields of an item, and leaves the rest. @param {string} item @param {object} fields */
export function keep(item, fields) {
  const content = JSON.stringify({ ...recall(item), ...fields, version });
  try {
    localStorage.setItem(`hashigo.${item}`, content);
    unstored.delete(item);
  } catch {
    unstored.set(item, content);
  }
}

/**
 * Calls `listener` whenever another tab has changed that item.
 * @param {string} item
 * @param {() => void} listener
 */
export function followOtherTabs(item, listener) {
  addEventListener("storage", ({ key }) => {
    if (key === `hashigo.${item}`) listener();
  });
}
