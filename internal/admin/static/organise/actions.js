// Renaming, cutting, copying, pasting and deleting. Each is one transaction, so one Undo takes it back.

import { get, post } from '../core/api.js';
import { h } from '../core/dom.js';
import { plural } from '../core/format.js';
import { at, href, parentOf, readable, root, samePath } from '../core/paths.js';
import { currentRoute, mayLeave, navigate, refresh } from '../core/router.js';
import { typeNamed } from '../core/types.js';
import { button } from '../ui/button.js';
import { confirm, dialog } from '../ui/dialog.js';
import { field } from '../ui/field.js';
import { toast, toastUndo } from '../ui/toast.js';
import { held, hold } from './clipboard.js';
import { freeNames } from './names.js';

/** @import { Doc } from '../core/json.js' */
/** @import { ObjectContext } from '../shell/context.js' */
/** @typedef {{label: string, icon: import('../ui/icons.js').IconName, action: () => unknown, danger?: boolean}} Action */

/** The server's limit for a batch. */
export const mostAtOnce = 10_000;
/** With more containers than this, a delete asks without counting what is in them. */
const mostCounted = 20;

/** @param {Doc[]} items */
const named = (items) => (items.length === 1 ? `“${items[0]._name}”` : plural(items.length, 'object'));

/** @param {Doc[]} requests */
const batch = (requests) => post(at(root, '@batch'), { requests });

/** @param {Doc} item */
const isOnScreen = (item) => samePath(item._path, currentRoute().path);

/** @param {Doc[]} items @returns {Doc[]} without those that go along with another */
function topmost(items) {
  const ids = new Set(items.map(({ _path }) => readable(_path)));
  /** @type {(path: string) => boolean} */
  const isCovered = (path) => !samePath(path, root) && (ids.has(readable(parentOf(path))) || isCovered(parentOf(path)));
  return items.filter(({ _path }) => !isCovered(_path));
}

/**
 * Returns what the caller may do to some objects.
 * @param {Doc[]} items
 * @param {ObjectContext} context
 * @param {() => void} [onHeld] after a cut or a copy
 * @returns {Action[]}
 */
export function actionsOn(items, { may, object, parents }, onHeld) {
  const take = (/** @type {'cut' | 'copy'} */ mode) => () => {
    hold({ mode, items: topmost(items) });
    onHeld?.();
    toast(`${mode === 'cut' ? 'Cut' : 'Copied'} ${named(items)}. Open a container to paste.`);
  };
  const container = [object, ...parents].find(({ _id }) => _id === items[0]._pid);
  const isNameable = items.length === 1 && (container ? typeNamed(container._type).naming !== 'id' : items[0]._name !== items[0]._id);
  /** @type {[boolean, Action][]} */
  const all = [
    [isNameable && may('edit'), { label: 'Rename', icon: 'rename', action: () => rename(items[0]) }],
    [may('delete'), { label: 'Cut', icon: 'cut', action: take('cut') }],
    [['add', 'edit', 'delete'].some(may), { label: 'Copy', icon: 'copy', action: take('copy') }],
    [may('delete'), { label: 'Delete', icon: 'trash', danger: true, action: () => remove(topmost(items)) }],
  ];
  return all.filter(([offered]) => offered).map(([, action]) => action);
}

/** @param {Doc} item */
async function rename(item) {
  if (!(await mayLeave())) return;
  const name = h('input', { value: item._name, required: true, autocomplete: 'off' });
  name.addEventListener('focus', () => name.select(), { once: true });
  const answer = await dialog({
    title: `Rename ${named([item])}`,
    body: field('New name', name, 'Links to the old name will lead to the new one.'),
    action: 'Rename',
    submit: () => post(at(item._path, '@move'), { name: name.value }),
  });
  if (!answer) return;
  await refresh();
  toastUndo(`Renamed to ${named([answer.body])}`, answer);
}

/** Undo is at hand, so it asks only where more would go than was chosen. @param {Doc[]} items */
async function mayRemove(items) {
  const containers = items.filter(({ _type }) => typeNamed(_type).contains?.length);
  const below = (/** @type {Doc} */ { _path }) => get(at(_path, '@search', { size: 1, fields: '_name' }));
  const inside = containers.length > mostCounted ? NaN : (await Promise.all(containers.map(below))).reduce((sum, { total }) => sum + total, 0);
  const text = `${inside ? plural(inside, 'object') : 'Everything'} inside will be deleted too. You can undo this, now or from the trash.`;
  return inside === 0 || confirm({ title: `Delete ${named(items)}?`, text, action: 'Delete', danger: true });
}

/** @param {Doc[]} items */
async function remove(items) {
  if (!(await mayRemove(items)) || !(await mayLeave())) return;
  const answer = await batch(items.map(({ _path }) => ({ method: 'DELETE', path: at(_path, '', { recursive: true }) })));
  await (items.some(isOnScreen) ? navigate(href(parentOf(items[0]._path))) : refresh());
  toastUndo(`Deleted ${named(items)}`, answer);
}

/**
 * Returns how to paste into a container, if it takes what is held.
 * @param {ObjectContext} context
 */
export function pasteInto({ path, type, addable }) {
  const { mode, items = [] } = held() ?? {};
  const fits = items.every(({ _type }) => addable.some(({ name }) => name === _type));
  const stays = (/** @type {Doc} */ { _path }) => samePath(parentOf(_path), path) || `${readable(path)}/`.startsWith(`${readable(_path)}/`);
  if (!items.length || !fits || (mode === 'cut' && items.some(stays))) return undefined;
  return async () => {
    const names = mode === 'copy' && type.naming !== 'id' ? await freeNames(path, items.map(({ _name }) => _name)) : [];
    const answer = await batch(items.map(({ _path }, i) =>
      ({ method: 'POST', path: at(_path, mode === 'cut' ? '@move' : '@copy'), body: { to: path, name: names[i] } })));
    hold(null);
    await refresh();
    toastUndo(`${mode === 'cut' ? 'Moved' : 'Pasted'} ${named(items)}`, answer);
  };
}

/** @param {ObjectContext} context */
export function pasteButtons(context) {
  const paste = pasteInto(context);
  return paste && h('span.chip.tall', button(`Paste ${named(held()?.items ?? [])}`, paste, { icon: 'paste', kind: 'quiet' }),
    button('Empty the clipboard', () => hold(null), { icon: 'close', iconOnly: true, kind: 'quiet' }));
}
