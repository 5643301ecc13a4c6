// Edits a type's definition in place, so that what the editor does not know stays as it was.

import { docOf, entriesOf, newDoc } from '../core/json.js';

/** @import { Doc } from '../core/json.js' */

/** @type {(doc: Doc, key: string, value: any) => void} what is empty is left out */
export function assign(doc, key, value) {
  if (value === undefined || value === '' || value?.length === 0) delete doc[key];
  else doc[key] = value;
}

/** @type {(doc: Doc, key: string, item: string, isIn: boolean) => void} */
export function include(doc, key, item, isIn) {
  const others = (doc[key] ?? []).filter((/** @type {string} */ each) => each !== item);
  assign(doc, key, isIn ? [...others, item] : others);
}

/** @type {(group: Doc, name: string, schema: Doc) => void} */
export function addField(group, name, schema) {
  group.type ??= 'object';
  group.properties = docOf([...entriesOf(group.properties ?? newDoc()), [name, schema]]);
}

/** @type {(group: Doc, name: string, steps: number) => void} */
export function moveField(group, name, steps) {
  const entries = entriesOf(group.properties);
  const from = entries.findIndex(([key]) => key === name);
  entries.splice(from + steps, 0, ...entries.splice(from, 1));
  group.properties = docOf(entries);
}

/**
 * Renames a field, or removes it, and all that names it.
 * @param {Doc} definition
 * @param {Doc} group the schema that has it
 * @param {string} prefix the group's dotted path, with its last dot
 * @param {string} name
 * @param {string} [next]
 */
export function renameField(definition, group, prefix, name, next) {
  /** @type {(doc: Doc) => Doc} */
  const rekey = (doc) => docOf(entriesOf(doc).flatMap(([key, value]) => (key !== name ? [[key, value]] : next ? [[next, value]] : [])));
  /** @type {(path: string) => string[]} */
  const repath = (path) => {
    const start = (path.startsWith('-') ? '-' : '') + prefix;
    if (!`${path}.`.startsWith(`${start}${name}.`)) return [path];
    return next ? [start + next + path.slice(start.length + name.length)] : [];
  };
  group.properties = rekey(group.properties);
  assign(group, 'required', group.required?.flatMap((/** @type {string} */ key) => (key === name ? (next ?? []) : key)));
  assign(definition, 'text', definition.text?.flatMap(repath));
  assign(definition, 'indexes', definition.indexes?.flatMap((/** @type {Doc} */ index) => {
    const fields = index.fields.flatMap(repath);
    return fields.length === index.fields.length ? [{ ...index, fields }] : [];
  }));
  if (definition.permissions && !prefix) definition.permissions = rekey(definition.permissions);
}

/** @type {(definition: Doc, path: string) => Doc | undefined} the index of that field alone, among siblings */
export const indexOn = ({ indexes = [] }, path) =>
  indexes.find((/** @type {Doc} */ { fields, scope }) => scope !== 'tree' && fields.length === 1 && fields[0].replace(/^-/, '') === path);

/** @type {(definition: Doc, path: string, how: string) => void} how is 'index', 'unique' or empty */
export function setIndex(definition, path, how) {
  const old = indexOn(definition, path);
  const others = (definition.indexes ?? []).filter((/** @type {Doc} */ index) => index !== old);
  assign(definition, 'indexes', how ? [...others, { fields: old?.fields ?? [path], unique: how === 'unique' || undefined }] : others);
}

/** @type {(definition: Doc, name: string, right: string, permission: string) => void} */
export function setGuard(definition, name, right, permission) {
  const guards = (definition.permissions ??= newDoc());
  assign((guards[name] ??= newDoc()), right, permission);
  if (!Object.keys(guards[name]).length) delete guards[name];
  if (!Object.keys(guards).length) delete definition.permissions;
}
