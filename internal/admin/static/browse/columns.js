// The fields of a listing: from its objects' types and, where those are silent, from the objects.

import { fieldsOf, keysOf } from '../core/json.js';
import { typeNamed } from '../core/types.js';
import { accessTo, anything, itemsOf, kindOf, labelOf, membersOf, propertiesOf } from '../form/schema.js';
import { escapeKey } from './query.js';

/** @import { Doc } from '../core/json.js' */
/** @import { Schema } from '../form/schema.js' */

/**
 * @typedef {object} ListField
 * @property {string} path as a query names it
 * @property {string} key
 * @property {string} label
 * @property {Schema} schema
 * @property {import('../form/schema.js').Kind} kind
 */

const mostColumns = 5;

/** @type {(key: string, label: string, schema: Schema, sample?: any) => ListField} */
const listField = (key, label, schema, sample) => ({ path: escapeKey(key), key, label, schema, kind: kindOf(schema, sample) });

const text = { ...anything, type: 'string' };
const instant = { ...text, format: 'date-time' };

export const nameField = listField('_name', 'Object', text);
export const serverFields = [
  listField('_type', 'Type', text), listField('_created', 'Created', instant), listField('_modified', 'Modified', instant),
];

/** @type {(items: Doc[], context: import('../shell/context.js').ObjectContext) => ListField[]} */
export function fieldsIn(items, { type: container, may }) {
  /** @type {Map<string, ListField>} */
  const found = new Map();
  const names = new Set([...items.map((item) => item._type), ...(items.length ? [] : (container.contains ?? []))]);
  for (const type of [...names].map(typeNamed)) {
    for (const [key, schema] of propertiesOf(type)) {
      if (found.has(key) || schema['x-attached'] || accessTo(type, key, may) === 'none') continue;
      found.set(key, listField(key, labelOf(key, schema), schema, items.find((item) => item[key] != null)?.[key]));
    }
  }
  for (const item of items) {
    for (const key of keysOf(fieldsOf(item))) if (!found.has(key)) found.set(key, listField(key, key, anything, item[key]));
  }
  return [...found.values()].filter(({ key }) => /^[^,-][^,]*$/.test(key)); // no query can name the others
}

/** @type {(fields: ListField[], depth?: number) => ListField[]} adds the members of nested objects */
export const withNested = (fields, depth = 0) => fields.flatMap((field) => {
  const members = depth > 1 ? [] : membersOf(field.kind === 'list' ? itemsOf(field.schema) : field.schema);
  const nested = members.map(([key, schema]) =>
    ({ ...listField(key, `${field.label} › ${labelOf(key, schema)}`, schema), path: `${field.path}.${escapeKey(key)}` }));
  return [field, ...withNested(nested, depth + 1)];
});

/** @param {Doc[]} items */
export const isMixed = (items) => items.some((item) => item._type !== items[0]._type);

/** @type {(fields: ListField[], items: Doc[]) => string[]} */
export function defaultColumns(fields, items) {
  const isCommon = (/** @type {ListField} */ { key }) => items.filter((item) => item[key] !== undefined).length * 2 >= items.length;
  const isTelling = (/** @type {ListField} */ field) =>
    field.key !== 'sha256' && (isCommon(field) || (!isMixed(items) && field.schema !== anything));
  const own = fields.filter(isTelling).slice(0, mostColumns).map(({ path }) => path);
  return [...(isMixed(items) || !own.length ? ['_type'] : []), ...own, ...(own.length < mostColumns ? ['_modified'] : [])];
}
