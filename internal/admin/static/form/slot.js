// A slot is one value's place in a draft. Controls write to it only when they are used,
// which is why saving alters nothing that was not touched.

import { clone } from '../core/json.js';
import { takesNull } from './schema.js';

/**
 * @typedef {object} Slot
 * @property {string} label
 * @property {string} pointer as in the server's errors
 * @property {import('./schema.js').Schema} schema
 * @property {boolean} required
 * @property {boolean} stays it remains when it is emptied, as a list's element does
 * @property {() => any} get
 * @property {(value: any) => void} set undefined removes it
 * @property {(blank?: any) => void} clear for a control that was emptied; blank is its kind's empty value, if any
 * @property {() => void} changed tells the form
 */

/**
 * @param {Pick<Slot, 'pointer' | 'get' | 'changed'>} parent
 * @param {string | number} key
 * @param {Pick<Slot, 'label' | 'schema' | 'required' | 'stays'>} about
 * @returns {Slot}
 */
export function slotIn(parent, key, about) {
  const { schema, required, stays } = about;
  const get = () => parent.get()[key];
  const first = clone(get());
  const set = (/** @type {any} */ value) => {
    parent.get()[key] = value; // undefined is not sent, and keeps the key's place for when it is typed again
    parent.changed();
  };
  const clear = (/** @type {any} */ blank) => {
    const wouldReturn = schema.default !== undefined; // a removed field returns to its default
    if (first === null || (first === blank && blank !== undefined)) set(first);
    else if (takesNull(schema) && (required || wouldReturn)) set(null);
    else if (stays) set(blank ?? null);
    else set(wouldReturn ? blank : undefined);
  };
  const pointer = `${parent.pointer}/${String(key).replaceAll('~', '~0').replaceAll('/', '~1')}`;
  return { ...about, pointer, get, set, clear, changed: parent.changed };
}
