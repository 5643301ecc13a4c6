// What stands in for content that is absent, on its way or out of reach.

import { Problem } from '../core/api.js';
import { h } from '../core/dom.js';
import { sentence } from '../core/format.js';
import { button } from './button.js';
import { icon } from './icons.js';

/** @import { Child } from '../core/dom.js' */

/**
 * @param {import('./icons.js').IconName} name
 * @param {string} title
 * @param {string} text what to do next
 * @param {...Child} actions
 */
export const empty = (name, title, text, ...actions) =>
  h('div.state', h('div.state-icon', icon(name)), h('h2', title), h('p', text), h('div.row', ...actions));

export const loading = (text = 'Loading…') => h('div.state.loading', { role: 'status' }, h('div.spinner'), h('p', text));

/**
 * @param {unknown} error
 * @param {() => unknown} retry
 * @param {...Child} actions
 */
export function failed(error, retry, ...actions) {
  if (!(error instanceof Problem)) console.error(error);
  const status = error instanceof Problem ? error.status : 500;
  const title = { 0: 'No connection', 400: 'That request is not valid', 403: 'You may not do this', 404: 'Nothing is here' }[status];
  const state = empty('alert', title ?? 'Something went wrong', sentence(error), ...actions, button('Try again', retry));
  state.setAttribute('role', 'alert');
  return state;
}

/**
 * Makes a message that stands within the content.
 * @param {'info' | 'warning' | 'danger' | 'success'} kind
 * @param {...Child} content
 */
export function notice(kind, ...content) {
  const name = /** @type {const} */ ({ info: 'info', warning: 'alert', danger: 'alert', success: 'check' })[kind];
  return h('div.notice', { class: kind, role: kind === 'danger' ? 'alert' : null }, icon(name), h('div', ...content));
}
