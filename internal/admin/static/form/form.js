// A surface is where an object's fields are edited: a form made from its type, or its JSON.

import { h } from '../core/dom.js';
import { clone, isDoc, parse, pretty } from '../core/json.js';
import { memberFields } from './members.js';
import { accessTo, schemaOf } from './schema.js';

/** @import { Doc } from '../core/json.js' */

/**
 * @typedef {object} Draft
 * @property {Doc} type
 * @property {Doc} fields they are left as they are
 * @property {(permission: string) => boolean} may
 * @property {() => void} changed
 */

/** @typedef {(draft: Draft) => {element: HTMLElement, read: () => Doc}} Surface */

/** @type {Surface} */
export function formSurface({ type, fields, may, changed }) {
  const draft = clone(fields);
  const options = { typed: true, inviting: true, access: (/** @type {string} */ name) => accessTo(type, name, may) };
  return { element: memberFields({ pointer: '', get: () => draft, changed }, schemaOf(type), options), read: () => draft };
}

/** @type {Surface} */
export function jsonSurface({ fields, changed }) {
  let draft = fields;
  const text = h('textarea.mono.document', { value: pretty(fields), 'aria-label': 'Fields as JSON', spellcheck: 'false' });
  text.addEventListener('input', () => {
    try {
      const typed = parse(text.value);
      if (!isDoc(typed)) throw new Error('Expected an object, in braces.');
      draft = typed;
      text.setCustomValidity('');
    } catch (error) {
      text.setCustomValidity(/** @type {Error} */ (error).message);
    }
    changed();
  });
  return { element: h('div.field', { 'data-pointer': '/' }, text, h('p.fault')), read: () => draft };
}
