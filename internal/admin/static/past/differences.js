// Where two versions of an object differ, field by field.

import { h } from '../core/dom.js';
import { equal, isDoc, keysOf, stringify } from '../core/json.js';
import { typeNamed } from '../core/types.js';
import { anything, itemsOf, kindOf, labelOf, membersOf, schemaOf } from '../form/schema.js';
import { valueText, valueView } from '../form/values.js';
import { compareWords } from './words.js';

/** @import { Schema } from '../form/schema.js' */
/** @typedef {{labels: string[], schema: Schema, before: any, after: any}} Difference */

/**
 * @param {Difference} pair
 * @returns {Difference[]} the smallest parts that differ
 */
export function differencesIn(pair) {
  const { labels, before, after } = pair;
  if (equal(before, after)) return [];
  const both = (/** @type {(value: any) => boolean} */ test) => test(before) && test(after);
  const kind = kindOf(pair.schema, after);
  if (both(isDoc) && (!labels.length || kind === 'group' || (kind === 'item' && before._type === after._type))) {
    const members = new Map(membersOf(kind === 'item' ? schemaOf(typeNamed(after._type)) : pair.schema));
    return [...new Set([...keysOf(after), ...keysOf(before)])].flatMap((key) => differencesIn({
      labels: [...labels, members.has(key) ? labelOf(key, members.get(key)) : key],
      schema: members.get(key) ?? anything, before: before[key], after: after[key],
    }));
  }
  if (both(Array.isArray) && before.length === after.length && after.some(isDoc)) {
    return after.flatMap((/** @type {any} */ each, /** @type {number} */ i) =>
      differencesIn({ labels: [...labels, String(i + 1)], schema: itemsOf(pair.schema, i), before: before[i], after: each }));
  }
  return [pair];
}

/** @type {(value: any, schema: Schema) => string | undefined} a value as the whole of its text, if it is not nested */
function textOf(value, schema) {
  if (value === undefined || value.length === 0 || (isDoc(value) && kindOf(schema, value) !== 'point')) return undefined;
  if (!Array.isArray(value)) return kindOf(schema, value) === 'text' ? value : valueText(value, schema);
  const texts = value.map((each) => textOf(each ?? 'null', itemsOf(schema)));
  return texts.includes(undefined) ? undefined : texts.join(', ');
}

/** @type {(difference: Difference) => import('../core/dom.js').Child[]} */
function sidesOf({ before, after, schema }) {
  const values = [before, after];
  const texts = values.map((value) => textOf(value === null ? 'null' : value, schema));
  const [a, b] = texts[0] === texts[1] && texts[0] !== undefined ? values.map((value) => stringify(value)) : texts; // such as 1 and "1"
  if (a === undefined || b === undefined) return values.map((value, side) => texts[side] ?? valueView(value, schema));
  return compareWords(a, b).map((runs, side) => runs.map(({ text, changed }) => (changed ? h(side ? 'ins' : 'del', text) : text)));
}

/** @param {Difference[]} differences */
export function differencesView(differences) {
  return h('dl.differences', differences.map((difference) => {
    const [before, after] = sidesOf(difference);
    return h('div', h('dt', difference.labels.join(' › ')),
      difference.before !== undefined && h('dd.before', h('span.unseen', 'Before: '), h('div', before)),
      difference.after !== undefined && h('dd.after', h('span.unseen', 'After: '), h('div', after)));
  }));
}
