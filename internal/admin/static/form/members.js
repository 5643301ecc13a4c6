// The controls for values that have members: an object's fields, nested objects and sub-items.

import { fill, h } from '../core/dom.js';
import { docOf, entriesOf, keysOf, newDoc } from '../core/json.js';
import { isA, titleOf, typeNamed, types } from '../core/types.js';
import { button } from '../ui/button.js';
import { dialog } from '../ui/dialog.js';
import { field, select } from '../ui/field.js';
import { menuButton } from '../ui/menu.js';
import { focusIn, lockedField, slotField } from './controls.js';
import { initialFields, isClosed, labelOf, membersOf, othersOf, schemaOf } from './schema.js';
import { slotIn } from './slot.js';

/** @import { Slot } from './slot.js' */
/** @import { Schema } from './schema.js' */
/** @import { Doc } from '../core/json.js' */

/**
 * @typedef {object} MemberOptions
 * @property {boolean} [typed] keys that start with _ are the server's
 * @property {boolean} [inviting] it offers to add a field even where some are declared
 * @property {(name: string) => 'none' | 'read' | 'write'} [access]
 */

/**
 * @param {Pick<Slot, 'pointer' | 'get' | 'changed'>} parent
 * @param {Schema} schema
 * @param {MemberOptions} [options]
 */
export function memberFields(parent, schema, { typed, inviting, access = () => 'write' } = {}) {
  const declared = new Map(membersOf(schema));
  /** @type {(name: string) => HTMLElement} */
  const fieldOf = (name) => {
    const member = declared.get(name);
    const about = { label: member ? labelOf(name, member) : name || '""', required: schema.required.includes(name), stays: !member };
    const slot = slotIn(parent, name, { ...about, schema: member ?? othersOf(schema) });
    if (access(name) === 'read' || slot.schema.readOnly) return lockedField(slot);
    const remove = () => {
      slot.set(undefined);
      made.remove();
      focusIn(adder);
    };
    const made = slotField(slot, { tools: !member && removeButton(slot.label, remove) });
    return made;
  };
  const add = async () => {
    const name = await askForField(parent.get(), (wanted) => declared.has(wanted), typed);
    if (name === undefined) return;
    adder.before(fieldOf(name));
    parent.changed();
    focusIn(adder.previousElementSibling);
  };
  const invites = !isClosed(schema) && (inviting || declared.size === 0);
  /** @type {HTMLElement} */
  const adder = h('div', invites && button('Add field', add, { icon: 'plus', kind: 'small' }));
  const present = keysOf(parent.get()).filter((name) => parent.get()[name] !== undefined);
  const names = [...new Set([...declared.keys(), ...schema.required, ...present])];
  /** @type {(name: string) => boolean} */
  const isShown = (name) => !(typed && name.startsWith('_')) && access(name) !== 'none' && !declared.get(name)?.['x-attached'];
  return h('div.members.stack', names.filter(isShown).map(fieldOf), adder);
}

/** @type {(label: string, remove: () => void) => HTMLElement} */
export const removeButton = (label, remove) => button(`Remove ${label}`, remove, { icon: 'close', iconOnly: true, kind: 'quiet small' });

/** @type {(doc: Doc, isDeclared: (name: string) => boolean, typed?: boolean) => Promise<string | undefined>} */
function askForField(doc, isDeclared, typed) {
  /** @type {Doc} */
  const starts = { Text: '', Number: 0, 'Yes or no': false, List: [], Group: newDoc(), JSON: null };
  const name = h('input', { required: true, autocomplete: 'off' });
  const kind = select(Object.keys(starts));
  const submit = () => {
    if (doc[name.value] !== undefined || isDeclared(name.value)) throw new Error('there is already a field of that name');
    if (typed && name.value.startsWith('_')) throw new Error("names that start with _ are the server's");
    doc[name.value] = starts[kind.value];
    return name.value;
  };
  return dialog({ title: 'Add a field', body: [field('Field name', name), field('Kind', kind)], action: 'Add', submit });
}

/**
 * Draws a value that is either absent, with a way to make it, or a box of fields.
 * @param {Slot} slot
 * @param {(put: (value: Doc) => void) => HTMLElement} maker
 * @param {(value: Doc) => import('../core/dom.js').Child} content
 */
function optionalBox(slot, maker, content) {
  const element = h('div');
  const change = (/** @type {Doc | undefined} */ value) => {
    if (value) slot.set(value);
    else slot.clear();
    draw();
    focusIn(element);
  };
  const removable = !slot.stays && (!slot.required || slot.schema['x-types']);
  const draw = () => fill(element, slot.get() == null
    ? maker(change)
    : h('div.box-row', h('div.box.stack', content(slot.get())), removable && removeButton(slot.label, () => change(undefined))));
  draw();
  return element;
}

/** @param {Slot} slot */
export const groupControl = (slot) => optionalBox(slot,
  (put) => button(`Add ${slot.label}`, () => put(initialFields(slot.schema)), { icon: 'plus', kind: 'small' }),
  () => memberFields(slot, slot.schema));

/** @param {Slot} slot */
export const itemControl = (slot) => optionalBox(slot,
  (put) => itemMaker(`Add ${slot.label}`, slot.schema['x-types'], put),
  ({ _type }) => [h('div', h('span.badge', titleOf(typeNamed(_type)))), memberFields(slot, schemaOf(typeNamed(_type)), { typed: true })]);

/**
 * Makes a button for a new sub-item, which asks for its type if there is a choice.
 * @param {string} label
 * @param {string[]} names
 * @param {(item: Doc) => void} put
 */
export function itemMaker(label, names, put) {
  const make = (/** @type {Doc} */ type) => put(docOf([['_type', type.name], ...entriesOf(initialFields(schemaOf(type)))]));
  const fitting = [...new Set([...names, ...types.keys()])].map(typeNamed).filter((type) => names.some((name) => isA(type, name)));
  /** @type {import('../ui/button.js').ButtonOptions} */
  const look = { icon: 'plus', kind: 'small' };
  if (fitting.length === 1) return button(label, () => make(fitting[0]), look);
  return menuButton(label, () => fitting.map((type) => ({ label: titleOf(type), action: () => make(type) })), look);
}
