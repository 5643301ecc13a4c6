// Puts errors at their fields.

import { sentence } from '../core/format.js';
import { focusIn } from './controls.js';

/** @typedef {{pointer: string, detail: string}} Fault */

/** @type {Record<string, string>} */
const comparisons = { '>=': 'at least', '<=': 'at most', '>': 'above', '<': 'below' };

/** The value is in view, so the message need not repeat it. @param {string} detail */
const inWords = (detail) =>
  detail.replace(/must be ([<>]=?) (\S+?),? but (?:found|got) .*/, (_, sign, limit) => `must be ${comparisons[sign]} ${limit}`);

/** @param {Element} field */
const controlIn = (field) => field.querySelector(':scope > :is(input, select, textarea)');

/** @param {Element} field */
export function clearFault(field) {
  field.querySelector(':scope > .fault')?.replaceChildren();
  controlIn(field)?.removeAttribute('aria-invalid');
}

/** @type {(form: Element) => Fault[]} what was typed but cannot be read as a value */
export function typingFaults(form) {
  const controls = /** @type {HTMLInputElement[]} */ ([...form.querySelectorAll(':is(input, textarea):invalid')]);
  return controls.map((control) => ({
    pointer: control.closest('[data-pointer]')?.getAttribute('data-pointer') ?? '', detail: control.validationMessage,
  }));
}

/**
 * Shows each fault at its field, or the nearest that holds it, and goes to the first.
 * @param {Element} form
 * @param {Fault[]} faults
 * @returns {Fault[]} those that have no field
 */
export function showFaults(form, faults) {
  const fields = new Map([...form.querySelectorAll('[data-pointer]')].map((field) => [field.getAttribute('data-pointer') ?? '', field]));
  fields.forEach(clearFault);
  const homeless = faults.filter(({ pointer, detail }) => {
    let nearest = pointer;
    while (nearest && !fields.has(nearest)) nearest = nearest.slice(0, nearest.lastIndexOf('/'));
    const field = fields.get(nearest);
    if (!field) return true;
    const subject = nearest === pointer ? (/^(is|must|has) /.test(detail) ? 'this ' : '') : `${pointer.slice(nearest.length + 1)}: `;
    field.querySelector(':scope > .fault')?.append(sentence(subject + inWords(detail)), ' ');
    controlIn(field)?.setAttribute('aria-invalid', 'true');
    return false;
  });
  focusIn(form.querySelector('.fault:not(:empty)')?.parentElement);
  return homeless;
}
