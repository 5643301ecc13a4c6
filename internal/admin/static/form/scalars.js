// The controls for single values. What cannot be read as a value is marked with setCustomValidity.

import { h } from '../core/dom.js';
import { equal, numberOf, parse, pretty } from '../core/json.js';
import { select } from '../ui/field.js';
import { choicesOf } from './schema.js';
import { plainText } from './values.js';

/** @import { Slot } from './slot.js' */

const prose = /\/(text|body|content|description|summary|bio|notes?|comment|message)$/i;

/** @param {Slot} slot */
const placeholderOf = ({ get, schema }) => (get() === null ? 'null' : schema.examples?.[0]);

/** @param {Slot} slot */
export function textControl(slot) {
  const { schema, pointer } = slot;
  const value = slot.get() ?? '';
  const isLong = /[\r\n]/.test(value) || value.length > 80 || schema.maxLength > 255 || schema.contentMediaType || prose.test(pointer);
  const inputmode = /** @type {Record<string, string>} */ ({ email: 'email', uri: 'url' })[schema.format];
  const control = h(isLong ? 'textarea' : 'input', { value, inputmode, placeholder: placeholderOf(slot), autocomplete: 'off' });
  control.addEventListener('input', () => (control.value ? slot.set(control.value) : slot.clear('')));
  return control;
}

/**
 * Reads a number as people type it, with every digit. It is undefined if there is none.
 * @param {string} typed
 */
export function readNumber(typed) {
  const [, sign, whole, fraction, exponent] = /^(?:\+|(-))?(?=\.?\d)0*(\d*)(?:\.|(\.\d+))?(e[+-]?\d+)?$/i.exec(typed.trim()) ?? [];
  return whole === undefined ? undefined : numberOf((sign ?? '') + (whole || '0') + (fraction ?? '') + (exponent ?? ''));
}

/** A text box, since a number box would round large integers. @param {Slot} slot */
export function numberControl(slot) {
  const inputmode = slot.schema.minimum >= 0 ? 'decimal' : null; // that keypad has no minus
  const control = h('input.short', { value: String(slot.get() ?? ''), inputmode, placeholder: placeholderOf(slot), autocomplete: 'off' });
  control.addEventListener('input', () => {
    const number = readNumber(control.value);
    control.setCustomValidity(number === undefined && control.value.trim() ? 'Enter a number, such as 12 or 3.5.' : '');
    if (number === undefined) slot.clear();
    else slot.set(number);
  });
  return control;
}

/** @param {Slot} slot */
export function flagControl(slot) {
  const control = h('input', { type: 'checkbox', checked: slot.get() === true });
  control.addEventListener('change', () => slot.set(control.checked));
  return control;
}

/** @param {Slot} slot */
export function choiceControl(slot) {
  const value = slot.get();
  const choices = choicesOf(slot.schema) ?? [];
  if (value != null && !choices.some((choice) => equal(choice.value, value))) choices.push({ value });
  const chosen = choices.findIndex((choice) => equal(choice.value, value));
  /** @type {[string, string][]} */
  const options = choices.map((choice, i) => [String(i), choice.label ?? plainText(choice.value)]);
  const needsOne = slot.required || slot.schema.default !== undefined;
  if (chosen < 0 || !needsOne) options.unshift(['-1', needsOne ? 'Choose…' : 'Not set']);
  const control = select(options, { value: String(chosen), class: 'short' });
  control.addEventListener('change', () => (control.value === '-1' ? slot.clear() : slot.set(choices[Number(control.value)].value)));
  return control;
}

/** @param {Slot} slot */
export function dateControl(slot) {
  const control = h('input.short', { type: 'date', max: '9999-12-31', value: slot.get() ?? '' });
  control.addEventListener('input', () => (control.value ? slot.set(control.value) : slot.clear()));
  return control;
}

/**
 * Returns an instant as a clock in the browser's time zone shows it.
 * @param {string} instant
 */
export function localTime(instant) {
  const time = new Date(instant);
  return Number.isNaN(Number(time)) ? '' : new Date(Number(time) - time.getTimezoneOffset() * 60_000).toISOString().slice(0, -1);
}

/** @param {Slot} slot */
export function instantControl(slot) {
  const value = localTime(slot.get() ?? '').replace(/(:00)?\.000$/, '');
  const control = h('input.short', { type: 'datetime-local', step: 'any', max: '9999-12-31T00:00', value });
  control.addEventListener('input', () => (control.value ? slot.set(new Date(control.value).toISOString()) : slot.clear()));
  return control;
}

/** @param {Slot} slot */
export function jsonControl(slot) {
  const value = slot.get() === undefined ? '' : pretty(slot.get());
  const control = h('textarea.mono.compact', { value, placeholder: 'Text, or any JSON', spellcheck: 'false' });
  control.addEventListener('input', () => {
    try {
      control.setCustomValidity('');
      if (control.value.trim()) slot.set(parse(control.value));
      else slot.clear();
    } catch (error) {
      if (/^\s*["[{]/.test(control.value)) control.setCustomValidity(`This is not JSON. ${/** @type {Error} */ (error).message}`);
      else slot.set(control.value);
    }
  });
  return control;
}
