import { h } from '../core/dom.js';
import { ago, dateTime } from '../core/format.js';

/**
 * @template T
 * @typedef {object} Column
 * @property {string} title
 * @property {(row: T) => import('../core/dom.js').Child} cell
 * @property {string} [kind] number, actions (whose title is not shown) or wrap
 */

/**
 * @template T
 * @param {string} label
 * @param {Column<T>[]} columns
 * @param {T[]} rows
 */
export function table(label, columns, rows) {
  const head = columns.map(({ title, kind }) => h('th', { class: kind }, h('span', { class: kind === 'actions' && 'unseen' }, title)));
  const body = rows.map((row) => h('tr', columns.map(({ cell, kind }) => h('td', { class: kind }, cell(row)))));
  return h('div.table', { tabindex: 0, role: 'group', 'aria-label': label }, h('table', h('thead', h('tr', head)), h('tbody', body)));
}

/**
 * Shows how long ago an instant was, with the exact time as its tooltip.
 * @param {string} instant
 */
export const time = (instant) => h('time', { datetime: instant, title: dateTime(instant) }, ago(instant));
