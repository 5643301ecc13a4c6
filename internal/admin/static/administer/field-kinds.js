// The kinds of field that the type editor offers, and their JSON Schema.

import { clone, isDoc } from '../core/json.js';

/** @import { Doc } from '../core/json.js' */
/** @typedef {{id: string, title: string, schema: Doc, fits: (schema: Doc) => unknown}} FieldKind */

/** @type {(id: string, title: string, schema: Doc, fits?: FieldKind['fits']) => FieldKind} */
const kind = (id, title, schema, fits) =>
  ({ id, title, schema, fits: fits ?? ((given) => (schema.format ? given.format === schema.format : given.type === schema.type)) });

/** @param {Doc} schema */
const isPlainText = (schema) => schema.type === 'string' && !schema.format && !schema.enum;

/** @param {Doc} schema */
const isTexts = (schema) => schema.enum?.every((/** @type {unknown} */ value) => typeof value === 'string');

export const fieldKinds = [
  kind('text', 'Text', { type: 'string' }, (schema) => isPlainText(schema) && !schema.contentMediaType),
  kind('long', 'Long text', { type: 'string', contentMediaType: 'text/plain' }, isPlainText),
  kind('email', 'Email address', { type: 'string', format: 'email' }),
  kind('url', 'URL', { type: 'string', format: 'uri' }),
  kind('integer', 'Whole number', { type: 'integer' }),
  kind('number', 'Number', { type: 'number' }),
  kind('flag', 'Yes or no', { type: 'boolean' }),
  kind('choice', 'Choice', { type: 'string', enum: [] }, isTexts),
  kind('date', 'Date', { type: 'string', format: 'date' }),
  kind('instant', 'Date and time', { type: 'string', format: 'date-time' }),
  kind('point', 'Point on the earth', { format: 'geo-point' }),
  kind('flat', 'Point on a plane', { format: 'geo-flat' }),
  kind('texts', 'List of texts', { type: 'array', items: { type: 'string' } }, ({ type, items }) => type === 'array' && items && isPlainText(items)),
  kind('group', 'Group of fields', { type: 'object', properties: {} }, (schema) => isDoc(schema.properties) && !schema['x-types']),
  kind('item', 'Sub-item', { 'x-types': [] }, (schema) => schema['x-types']),
  kind('items', 'List of sub-items', { type: 'array', items: { 'x-types': [] } }, (schema) => schema.items?.['x-types']),
  kind('attached', 'Attached object', { 'x-attached': 'Object' }, (schema) => schema['x-attached']),
];

/** @type {(schema: any) => FieldKind | undefined} nothing if only its JSON can say what it is */
export const fieldKindOf = (schema) => (isDoc(schema) ? fieldKinds.find(({ fits }) => fits(schema)) : undefined);

/** @type {(old: any, id: string) => Doc} keeps the words, and drops the rules, which were for the old kind */
export const schemaOfKind = (old, id) =>
  clone({ title: old?.title, description: old?.description, ...fieldKinds.find((each) => each.id === id)?.schema });
