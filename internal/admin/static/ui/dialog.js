import { fill, h, uniqueId } from '../core/dom.js';
import { sentence } from '../core/format.js';
import { button, whileBusy } from './button.js';
import { notice } from './states.js';

/**
 * @template T
 * @typedef {object} DialogOptions
 * @property {string} title
 * @property {import('../core/dom.js').Child} [body]
 * @property {string} [action] the main button's label; without one, the dialog only closes
 * @property {() => T | Promise<T>} [submit] what it throws is shown in the dialog, which stays
 * @property {string} [cancel]
 * @property {boolean} [danger]
 * @property {boolean} [wide]
 */

/**
 * Shows a modal form.
 * @template T
 * @param {DialogOptions<T>} options
 * @returns {Promise<T | undefined>} what submit gave, or undefined if it was dismissed
 */
export function dialog({ title, body, action, submit, cancel = action ? 'Cancel' : 'Close', danger, wide }) {
  /** @type {T | undefined} */
  let result;
  const heading = h('h2', { id: uniqueId() }, title);
  const failure = h('div.dialog-failure');
  const main = h('button.button', { type: 'submit', class: danger ? 'primary danger' : 'primary' }, action);
  const attempt = async () => {
    try {
      result = await submit?.();
      element.close();
    } catch (error) {
      fill(failure, notice('danger', sentence(error)));
    }
  };
  const onsubmit = (/** @type {Event} */ event) => {
    event.preventDefault();
    whileBusy(main, attempt);
  };
  const footer = h('footer', button(cancel, () => element.close()), action && main);
  /** @type {HTMLDialogElement} */
  const element = h('dialog.dialog', { class: wide && 'wide', 'aria-labelledby': heading.id },
    h('form', { onsubmit }, heading, h('div.dialog-body.stack', body), failure, footer));
  document.body.append(element);
  element.showModal();
  return new Promise((resolve) => element.addEventListener('close', () => {
    element.remove();
    resolve(result);
  }));
}

/** @param {{title: string, text: string, action: string, cancel?: string, danger?: boolean}} options */
export const confirm = async ({ text, ...options }) => Boolean(await dialog({ ...options, body: h('p', text), submit: () => true }));
