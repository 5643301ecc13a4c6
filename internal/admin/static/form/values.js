// Values as people read them.

import { h } from '../core/dom.js';
import { dateTime, plural } from '../core/format.js';
import { entriesOf, fieldsOf, isDoc, stringify } from '../core/json.js';
import { titleOf, typeNamed } from '../core/types.js';
import { anything, choicesOf, coordinatesOf, itemsOf, kindOf, labelOf, membersOf, schemaOf } from './schema.js';

/** @import { Schema } from './schema.js' */
/** @import { Child } from '../core/dom.js' */
/** @import { Doc } from '../core/json.js' */

const longest = 200;

/** @param {any} value */
export const plainText = (value) => (typeof value === 'string' ? value : stringify(value));

/**
 * Returns a value as one line, which may be cut short.
 * @param {any} value
 * @param {Schema} [schema]
 * @returns {string}
 */
export function valueText(value, schema = anything) {
  if (value == null) return value === null ? 'null' : '';
  switch (kindOf(schema, value)) {
    case 'choice': return choicesOf(schema)?.find((choice) => choice.value === value)?.label ?? plainText(value);
    case 'instant': return dateTime(value);
    case 'flag': return value ? 'Yes' : 'No';
    case 'point': return coordinatesOf(value)?.join(', ') ?? '';
    case 'list': return value.some(isDoc) ? plural(value.length, 'item') : listText(value, schema);
    case 'item':
    case 'group': return entriesOf(fieldsOf(value)).slice(0, 8).map(([name, each]) => `${name}: ${valueText(each)}`).join(', ');
    default: return plainText(value).slice(0, longest);
  }
}

/** @type {(list: any[], schema: Schema) => string} */
const listText = (list, schema) => list.slice(0, 30).map((each) => valueText(each, itemsOf(schema))).join(', ');

/**
 * Shows the whole of a value.
 * @param {any} value
 * @param {Doc} [given] its schema
 * @returns {HTMLElement}
 */
export function valueView(value, given) {
  const schema = /** @type {Schema} */ ({ ...anything, ...given });
  if (value == null || value === '' || value.length === 0) {
    return h('span.muted', value === undefined ? 'Not set' : value === null ? 'null' : 'Empty');
  }
  switch (kindOf(schema, value)) {
    case 'text': return h('span.whole-text', value);
    case 'list': return h('ul.value-list', value.map((/** @type {any} */ each) => h('li', valueView(each, itemsOf(schema)))));
    case 'item': return h('div', h('span.badge', titleOf(typeNamed(value._type))), fieldsView(fieldsOf(value), schemaOf(typeNamed(value._type))));
    case 'group': return fieldsView(value, schema);
    default: return h('span', valueText(value, schema));
  }
}

/** @type {(fields: Doc, schema: Schema) => HTMLElement} */
export function fieldsView(fields, schema) {
  const members = new Map(membersOf(schema));
  return facts(entriesOf(fields).map(([name, value]) =>
    [members.has(name) ? labelOf(name, members.get(name)) : name, valueView(value, members.get(name))]));
}

/** @param {[string, Child][]} pairs */
export const facts = (pairs) => h('dl.facts', pairs.map(([term, value]) => h('div', h('dt', term), h('dd', value))));
