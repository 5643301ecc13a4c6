// Picks the control for a slot, and puts its label, help and place for errors round it.

import { h, uniqueId } from '../core/dom.js';
import { listControl } from './list.js';
import { groupControl, itemControl } from './members.js';
import { pointControl } from './point.js';
import { choiceControl, dateControl, flagControl, instantControl, jsonControl, numberControl, textControl } from './scalars.js';
import { kindOf } from './schema.js';
import { valueView } from './values.js';

/** @import { Slot } from './slot.js' */

/** @type {(kind: import('./schema.js').Kind) => (slot: Slot) => HTMLElement} */
const controlOf = (kind) => ({
  text: textControl, number: numberControl, flag: flagControl, choice: choiceControl, date: dateControl, instant: instantControl,
  json: jsonControl, attached: jsonControl, point: pointControl, list: listControl, group: groupControl, item: itemControl,
})[kind];

/**
 * @param {Slot} slot
 * @param {{bare?: boolean, tools?: import('../core/dom.js').Child}} [options] bare leaves the label to screen readers
 * @returns {HTMLElement}
 */
export function slotField(slot, { bare, tools } = {}) {
  const kind = kindOf(slot.schema, slot.get());
  const control = controlOf(kind)(slot);
  const isSingle = control.matches('input, select, textarea');
  const id = (control.id = uniqueId());
  const label = h(isSingle ? 'label' : 'span', { id: `${id}-label`, class: 'label', for: isSingle && id }, slot.label);
  const zone = kind === 'instant' && `Time in ${Intl.DateTimeFormat().resolvedOptions().timeZone.replaceAll('_', ' ')}.`;
  const help = !bare && [slot.schema.description, zone].filter(Boolean).join(' ');
  control.setAttribute('aria-describedby', `${id}-fault${help ? ` ${id}-help` : ''}`);
  if (isSingle && slot.required) control.setAttribute('aria-required', 'true');
  if (!isSingle) Object.assign(control, { role: 'group' }).setAttribute('aria-labelledby', label.id);
  const head = h('div.field-head', { class: bare && 'unseen' },
    kind === 'flag' && !bare && control, label, slot.required && kind !== 'flag' && h('span.required', 'Required'), tools);
  return h('div.field', { 'data-pointer': slot.pointer }, head, !head.contains(control) && control,
    h('p.fault', { id: `${id}-fault` }), help && h('p.help', { id: `${id}-help` }, help));
}

/** @param {Slot} slot */
export const lockedField = ({ label, schema, pointer, get }) =>
  h('div.field', { 'data-pointer': pointer }, h('div.field-head', h('span.label', label), h('span.required', 'Read only')),
    h('div.locked', valueView(get(), schema)), h('p.fault'));

/** @param {Element | null | undefined} part */
export function focusIn(part) {
  /** @type {HTMLElement | null | undefined} */ (part?.querySelector('input, select, textarea') ?? part?.querySelector('button'))?.focus();
}
