// Reads from JSON Schema what a form or a table needs. The server does the validating.

import { capital } from '../core/format.js';
import { clone, docOf, entriesOf, isDoc, isNumber } from '../core/json.js';
import { lineageOf, typeNamed } from '../core/types.js';

/** @import { Doc } from '../core/json.js' */
/** @typedef {{schema: any, root: any}} Source a schema as written, and the one that its references start from */
/** @typedef {Doc & {sources: Source[]}} Schema the keywords of all the sources that apply to a value */
/** @typedef {'attached'|'item'|'point'|'choice'|'date'|'instant'|'text'|'number'|'flag'|'list'|'group'|'json'} Kind */

/** @type {(source: Source) => Source} */
function follow({ schema, root }) {
  const [name, pointer = ''] = schema.$ref.split('#');
  const target = name ? typeNamed(name.split('/').at(-1)).schema : root;
  const keys = decodeURIComponent(pointer).split('/').slice(1).map((key) => key.replaceAll('~1', '/').replaceAll('~0', '~'));
  return { schema: keys.reduce((part, key) => part?.[key], target), root: target };
}

/**
 * Joins sources with all that they bring in. Where two have a keyword, the earlier wins.
 * @param {Source[]} given
 * @returns {Schema}
 */
function resolve(given) {
  /** @type {Source[]} */
  const sources = [];
  const visit = (/** @type {Source} */ { schema, root }) => {
    if (!isDoc(schema) || sources.some((seen) => seen.schema === schema)) return;
    sources.push({ schema, root });
    if (typeof schema.$ref === 'string') visit(follow({ schema, root }));
    const choices = (schema.anyOf ?? schema.oneOf ?? []).filter((/** @type {any} */ choice) => choice.type !== 'null');
    for (const part of [...(schema.allOf ?? []), ...(choices.length === 1 ? choices : [])]) visit({ schema: part, root });
  };
  given.forEach(visit);
  const required = sources.flatMap(({ schema }) => schema.required ?? []);
  return Object.assign({}, ...sources.toReversed().map(({ schema }) => schema), { required, sources });
}

export const anything = resolve([]);

/** @param {Doc} type */
export const schemaOf = (type) => resolve(lineageOf(type).map(({ schema }) => ({ schema, root: schema })));

/** @type {(list: Schema, position?: number) => Schema} */
export const itemsOf = (list, position = Infinity) =>
  resolve(list.sources.map(({ schema, root }) => ({ schema: schema.prefixItems?.[position] ?? schema.items, root })));

/** @type {(group: Schema) => [string, Schema][]} those that are inherited come first */
export function membersOf({ sources }) {
  const roots = [...new Set(sources.map(({ root }) => root))];
  const ordered = sources.toSorted((a, b) => roots.indexOf(b.root) - roots.indexOf(a.root));
  const names = new Set(ordered.flatMap(({ schema }) => entriesOf(schema.properties ?? {}).map(([name]) => name)));
  return [...names].map((name) => [name, resolve(sources.map(({ schema, root }) => ({ schema: schema.properties?.[name], root })))]);
}

/** @type {(group: Schema) => Schema} the schema of members that are not declared */
export const othersOf = ({ sources }) => resolve(sources.map(({ schema, root }) => ({ schema: schema.additionalProperties, root })));

/** @param {Doc} type */
export const propertiesOf = (type) => membersOf(schemaOf(type));

/** @param {Schema} schema */
export const isClosed = (schema) => schema.additionalProperties === false || schema.unevaluatedProperties === false;

/** @param {Doc} schema */
export const takesNull = (schema) => [schema, ...(schema.anyOf ?? schema.oneOf ?? [])].some(({ type }) => [type].flat().includes('null'));

/** @type {(name: string, schema?: Doc) => string} */
export function labelOf(name, schema) {
  const words = name.replace(/(?<=[a-z])[A-Z](?=[a-z])/g, (letter) => ` ${letter.toLowerCase()}`).replaceAll('_', ' ');
  return schema?.title || (/^[a-z]\w*$/i.test(name) ? capital(words) : name || '""');
}

/** @type {(schema: Doc) => {value: any, label?: string}[] | undefined} */
export function choicesOf(schema) {
  const options = schema.oneOf ?? schema.anyOf;
  if (schema.enum) return schema.enum.map((/** @type {any} */ value) => ({ value }));
  if (schema.const !== undefined) return [{ value: schema.const }];
  if (!options?.every((/** @type {any} */ option) => option.const !== undefined)) return undefined;
  return options.map((/** @type {Doc} */ option) => ({ value: option.const, label: option.title }));
}

/** @type {Record<string, Kind>} */
const byFormat = { 'geo-point': 'point', 'geo-flat': 'point', date: 'date', 'date-time': 'instant' };
/** @type {Record<string, Kind>} */
const byType = { string: 'text', integer: 'number', number: 'number', boolean: 'flag', array: 'list', object: 'group' };
/** @type {Partial<Record<Kind, Kind>>} */
const storedAs = { date: 'text', instant: 'text', item: 'group' };

/** @type {(schema: Doc) => Kind | undefined} */
function declaredKind(schema) {
  const [only, ...more] = [schema.type ?? []].flat().filter((type) => type !== 'null');
  if (schema['x-attached']) return 'attached';
  if (schema['x-types']) return 'item';
  if (choicesOf(schema)) return 'choice';
  if (Object.hasOwn(byFormat, schema.format)) return byFormat[schema.format];
  if (only) return more.length ? undefined : byType[only];
  if (schema.properties) return 'group';
  return schema.items ? 'list' : undefined;
}

/** @type {(value: any) => Kind} */
function kindOfValue(value) {
  if (isNumber(value)) return 'number';
  if (value == null) return 'json';
  return byType[Array.isArray(value) ? 'array' : typeof value];
}

/**
 * Says how a value is edited: as its schema says or, where that is silent or does not fit, as what it is.
 * @param {Doc} schema
 * @param {any} [value]
 * @returns {Kind}
 */
export function kindOf(schema, value) {
  const declared = declaredKind(schema);
  if (declared && (value == null || declared === 'choice' || (declared === 'point' && typeof value === 'object'))) return declared;
  return declared && (storedAs[declared] ?? declared) === kindOfValue(value) ? declared : kindOfValue(value);
}

/**
 * Returns the fields that a new object starts with.
 * @param {Schema} schema
 * @returns {Doc}
 */
export function initialFields(schema, depth = 0) {
  const initial = (/** @type {string} */ name, /** @type {Schema} */ member) => {
    if (member.default !== undefined) return clone(member.default);
    if (!schema.required.includes(name) || depth > 4) return undefined; // a schema can require itself
    const kind = kindOf(member);
    return kind === 'group' ? initialFields(member, depth + 1) : /** @type {Doc} */ ({ flag: false, list: [] })[kind];
  };
  const entries = membersOf(schema).map(([name, member]) => /** @type {[string, any]} */ ([name, initial(name, member)]));
  return docOf(entries.filter(([, value]) => value !== undefined));
}

/**
 * Says what a type's permissions leave to the caller of one of its fields.
 * @param {Doc} type
 * @param {string} name
 * @param {(permission: string) => boolean} may
 * @returns {'none' | 'read' | 'write'}
 */
export function accessTo(type, name, may) {
  const lacks = (/** @type {string} */ right) =>
    lineageOf(type).map(({ permissions }) => permissions?.[name]?.[right]).some((needed) => needed && !may(needed));
  if (lacks('read')) return 'none';
  return lacks('write') ? 'read' : 'write';
}

/** @type {(value: any) => [any, any] | undefined} reads a point in any of its forms */
export const coordinatesOf = (value) => (isDoc(value) ? (value.coordinates ?? [value.lon, value.lat]) : (value ?? undefined));
