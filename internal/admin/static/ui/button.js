import { h } from '../core/dom.js';
import { icon } from './icons.js';
import { toastError } from './toast.js';

/**
 * @typedef {object} ButtonOptions
 * @property {import('./icons.js').IconName} [icon]
 * @property {string} [kind] any of primary, danger, quiet and small
 * @property {boolean} [iconOnly] the label is then its tooltip
 * @property {boolean} [disabled]
 */

/**
 * Makes a button that is busy while its action runs, and tells of its failure.
 * @param {string} label
 * @param {(event: MouseEvent) => unknown} action
 * @param {ButtonOptions} [options]
 */
export function button(label, action, { icon: name, kind, iconOnly, disabled } = {}) {
  const naming = iconOnly && { 'aria-label': label, title: label };
  const element = h('button.button', { class: kind, disabled, ...naming }, name && icon(name), !iconOnly && h('span', label));
  element.classList.toggle('icon-only', Boolean(iconOnly));
  element.addEventListener('click', (event) => whileBusy(element, () => action(event)).catch(toastError));
  return element;
}

/**
 * Runs an action, unless the element is still busy with the last. It keeps the focus, which disabling would lose.
 * @param {Element} element
 * @param {() => unknown} action
 */
export async function whileBusy(element, action) {
  if (element.classList.contains('busy')) return;
  element.classList.add('busy');
  try {
    await action();
  } finally {
    element.classList.remove('busy');
  }
}
