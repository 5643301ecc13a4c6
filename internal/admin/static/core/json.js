// JSON that goes back as it came. JSON.parse would round 64-bit integers, turn 1.0 into 1,
// and move keys such as "2" to the front. Objects here have no prototype, so that
// "constructor" and "__proto__" are keys like any other.

/** @typedef {Record<string, any>} Doc */

/** A number that JavaScript would not write back digit for digit. */
export class Exact {
  /** @param {string} text */
  constructor(text) {
    this.text = text;
  }

  valueOf() {
    return Number(this.text);
  }

  toString() {
    return this.text;
  }
}

/** @type {WeakMap<object, string[]>} the order of the keys of those objects that cannot keep it */
const orders = new WeakMap();

/** @returns {Doc} */
export const newDoc = () => Object.create(null);

/**
 * @param {unknown} value
 * @returns {value is Doc}
 */
export const isDoc = (value) => typeof value === 'object' && value !== null && !Array.isArray(value) && !(value instanceof Exact);

/** @param {unknown} value */
export const isNumber = (value) => typeof value === 'number' || value instanceof Exact;

/** @param {Doc} doc */
export function keysOf(doc) {
  const order = orders.get(doc)?.filter((key) => Object.hasOwn(doc, key));
  return order ? [...new Set([...order, ...Object.keys(doc)])] : Object.keys(doc);
}

/**
 * @param {Doc} doc
 * @returns {[string, any][]}
 */
export const entriesOf = (doc) => keysOf(doc).map((key) => [key, doc[key]]);

/** @param {[string, any][]} entries */
export function docOf(entries) {
  const doc = newDoc();
  for (const [key, value] of entries) doc[key] = value;
  if (entries.some(([key]) => /^\d+$/.test(key))) orders.set(doc, entries.map(([key]) => key));
  return doc;
}

/** @param {string} text a number in JSON's spelling */
export const numberOf = (text) => (String(Number(text)) === text ? Number(text) : new Exact(text));

const token = /[ \t\r\n]*("[^"\\]*(?:\\.[^"\\]*)*"|-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?|true|false|null|[^]|$)/y;

/**
 * @param {string} text
 * @returns {any}
 * @throws {SyntaxError} naming the line
 */
export function parse(text) {
  let position = 0;
  const next = () => {
    token.lastIndex = position;
    const [all, found] = /** @type {RegExpExecArray} */ (token.exec(text));
    position += all.length;
    return found;
  };
  /** @type {(what: string) => never} */
  const expected = (what) => {
    throw new SyntaxError(`Line ${text.slice(0, position).split('\n').length}: expected ${what}.`);
  };
  /** @type {(found: string) => string} */
  const string = (found) => {
    try {
      return JSON.parse(found.startsWith('"') ? found : '');
    } catch {
      return expected('text in double quotes');
    }
  };
  /** @type {(end: string, read: (first: string) => any) => any[]} */
  const sequence = (end, read) => {
    const items = [];
    for (let found = next(); found !== end; found = next()) {
      if (items.length && found !== ',') expected(`a comma or ${end}`);
      items.push(read(items.length ? next() : found));
    }
    return items;
  };
  /** @type {(found: string) => any} */
  const value = (found) => {
    if (found === '{') return docOf(sequence('}', (key) => [string(key), next() === ':' ? value(next()) : expected('a colon')]));
    if (found === '[') return sequence(']', value);
    if (found.startsWith('"')) return string(found);
    if (/^-?\d/.test(found)) return numberOf(found);
    return found.length > 3 ? JSON.parse(found) : expected('a value');
  };
  const result = value(next());
  return next() === '' ? result : expected('the end');
}

/**
 * @param {any} value
 * @param {string} [indent] for each level; none gives one line
 * @param {string} [margin]
 * @returns {string}
 */
export function stringify(value, indent = '', margin = '\n') {
  if (value instanceof Exact) return value.text;
  if (typeof value !== 'object' || value === null) return JSON.stringify(value ?? null);
  const inner = margin + indent;
  const isList = Array.isArray(value);
  const parts = isList
    ? value.map((item) => stringify(item, indent, inner))
    : entriesOf(value)
      .filter(([, item]) => item !== undefined)
      .map(([key, item]) => JSON.stringify(key) + (indent ? ': ' : ':') + stringify(item, indent, inner));
  const body = indent && parts.length ? inner + parts.join(`,${inner}`) + margin : parts.join(',');
  return isList ? `[${body}]` : `{${body}}`;
}

/** @param {any} value */
export const pretty = (value) => stringify(value, '  ');

/** @type {<T>(value: T) => T} */
export const clone = (value) => (value === undefined ? value : parse(stringify(value)));

/** @type {(a: any, b: any) => boolean} */
export const equal = (a, b) => (a === undefined || b === undefined ? a === b : stringify(a) === stringify(b));

/**
 * Returns an object without the server's keys.
 * @param {Doc} object
 */
export const fieldsOf = (object) => docOf(entriesOf(object).filter(([key]) => !key.startsWith('_')));
