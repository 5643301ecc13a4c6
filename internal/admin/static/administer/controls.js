// Controls that the screens for accounts, sharing and types have in common.

import { get, hasStatus, put } from '../core/api.js';
import { h, uniqueId } from '../core/dom.js';
import { at, root } from '../core/paths.js';
import { checkbox } from '../ui/field.js';

/** @import { Doc } from '../core/json.js' */

/** @type {(view: string, signal?: AbortSignal) => Promise<Doc[]>} reads one of the server's lists, such as @users */
export const readList = async (view, signal) => (await get(at(root, view), { signal })).items;

/** @type {(view: string, name: string) => string} */
export const entryURL = (view, name) => at(root, `${view}/${encodeURIComponent(name)}`);

/** @type {(view: string, name: string, body: Doc) => Promise<import('../core/api.js').Answer>} never replaces a namesake */
export const createEntry = (view, name, body) => put(entryURL(view, name), body, { headers: { 'If-None-Match': '*' } }).catch((error) => {
  throw hasStatus(error, 412) ? new Error(`the name “${name}” is taken; choose another`) : error;
});

/** @param {import('../core/dom.js').Props} [props] */
export const nameInput = (props) => h('input', { required: true, autocomplete: 'off', autocapitalize: 'none', spellcheck: 'false', ...props });

/**
 * Makes a group of checkboxes.
 * @param {string} label
 * @param {{name: string, help?: string}[]} options
 * @param {string[]} chosen those that are not among the options are added to them
 * @param {string} [none] what to say if there is nothing to choose
 */
export function checklist(label, options, chosen, none = '') {
  const all = [...options, ...chosen.filter((name) => !options.some((option) => option.name === name)).map((name) => ({ name, help: '' }))];
  const boxes = all.map(({ name, help }) =>
    checkbox([h('span', name), help && h('span.help', help)], { checked: chosen.includes(name), 'aria-label': name }));
  const title = h('span.label', { id: uniqueId() }, label);
  const element = h('div.field', { role: 'group', 'aria-labelledby': title.id }, title, all.length ? h('div.checklist', boxes) : h('p.help', none));
  const read = () => {
    const checked = all.filter((_, i) => boxes[i].querySelector(':checked')).map(({ name }) => name);
    return [...new Set([...chosen.filter((name) => checked.includes(name)), ...checked])]; // their order can matter
  };
  return { element, read };
}

/** @type {(input: HTMLInputElement, values: string[]) => HTMLElement} offers values as one types */
export function suggestions(input, values) {
  const list = h('datalist', { id: uniqueId() }, values.map((value) => h('option', { value })));
  input.setAttribute('list', list.id);
  return list;
}

/** @type {(names: string[], none?: string) => HTMLElement} */
export function badges(names, none = 'None') {
  const most = 12;
  if (!names.length) return h('span.muted', none);
  return h('div.badges', names.slice(0, most).map((name) => h('span.badge', name)), names.length > most && h('span.help', `+${names.length - most}`));
}
