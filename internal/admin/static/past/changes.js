// Commits and their changes, in words.

import { h } from '../core/dom.js';
import { count, plural } from '../core/format.js';
import { href, isRoot, nameOf, parentOf, readable, samePath } from '../core/paths.js';
import { icon } from '../ui/icons.js';
import { time } from '../ui/table.js';

/** @import { Doc } from '../core/json.js' */

/** @type {Record<string, {verb: string, icon: import('../ui/icons.js').IconName}>} */
export const actions = {
  create: { verb: 'Added', icon: 'plus' },
  update: { verb: 'Changed', icon: 'edit' },
  move: { verb: 'Moved', icon: 'forward' },
  delete: { verb: 'Deleted', icon: 'trash' },
};

const mostListed = 50;

/** @param {string} path */
const shown = (path) => (isRoot(path) ? nameOf(path) : readable(path));

/** @param {string} action */
export const mark = (action) => h('span.mark', { class: action }, icon(actions[action].icon));

/** @param {Doc} commit */
export const authorOf = ({ user }) => user ?? 'A guest or the server';

/** @param {Doc} commit */
export const byline = (commit) => h('span.help', authorOf(commit), ' · ', time(commit.time));

/** @param {Doc} commit */
export const actionOf = ({ changes }) =>
  (changes.every((/** @type {Doc} */ { action }) => action === changes[0].action) ? changes[0].action : 'update');

/** @type {(change: Doc, linked: boolean) => import('../core/dom.js').Leaf[]} */
function describe({ action, path, from }, linked) {
  const place = (/** @type {string} */ text) => (linked && action !== 'delete' ? h('a', { href: href(path) }, text) : h('strong', text));
  if (action !== 'move' || !from) return [`${actions[action].verb} `, place(shown(path))];
  const stays = samePath(parentOf(from), parentOf(path));
  return [stays ? 'Renamed ' : 'Moved ', h('strong', readable(from)), ' to ', place(stays ? nameOf(path) : readable(path))];
}

/** @param {Doc} commit */
export function headline(commit) {
  const [first] = commit.changes;
  if (commit.count === 1) return describe(first, true);
  return [`${actions[actionOf(commit)].verb} `, h('strong', shown(first.path)), ` and ${count(commit.count - 1)} more`];
}

/** @type {(commit: Doc, linked?: boolean) => HTMLElement} */
export function changeList({ changes, count: all }, linked = false) {
  const listed = changes.slice(0, mostListed);
  return h('ul.change-list', listed.map((/** @type {Doc} */ change) => h('li', describe(change, linked))),
    all > listed.length && h('li.muted', `and ${plural(all - listed.length, 'more change')}`));
}
