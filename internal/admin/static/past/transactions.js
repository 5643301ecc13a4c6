// The commits that touched a subtree, by day.

import { h } from '../core/dom.js';
import { root } from '../core/paths.js';
import { session } from '../core/session.js';
import { button } from '../ui/button.js';
import { empty } from '../ui/states.js';
import { actionOf, byline, changeList, headline, mark } from './changes.js';
import { liveList } from './live-list.js';
import { mayUndo, undo } from './undo.js';

/** @import { Doc } from '../core/json.js' */
/** @import { Context, Subject } from '../shell/context.js' */
/** @typedef {Context & Partial<Subject>} Place the root, if it has no path */

const days = new Intl.DateTimeFormat(undefined, { dateStyle: 'full' });

/** @param {string} permission */
export const mayAtRoot = (permission) => session.permissions.includes(permission);

/** @param {Place} context */
export default function transactions(context) {
  const { path = root, may = mayAtRoot } = context;
  /** @type {Set<string>} the commits whose changes are unfolded */
  const unfolded = new Set();
  return liveList(context, path, '@transactions', (commits, older) => {
    if (!commits.length) return empty('clock', 'Nothing has happened lately', 'Each change will show up here as it is made, and can be undone.');
    const sections = [...byDay(commits)].map(([day, some]) =>
      h('section.day', h('h2', day), h('ol.commits', some.map((commit) => commitRow(commit, unfolded, may)))));
    return [sections, older];
  });
}

/** @param {Doc[]} commits */
function byDay(commits) {
  /** @type {Map<string, Doc[]>} */
  const groups = new Map();
  for (const commit of commits) {
    const day = days.format(new Date(commit.time));
    const title = day === days.format() ? 'Today' : day;
    groups.set(title, [...(groups.get(title) ?? []), commit]);
  }
  return groups;
}

/** @type {(commit: Doc, unfolded: Set<string>, may: (permission: string) => boolean) => HTMLElement} */
function commitRow(commit, unfolded, may) {
  const id = commit.transaction;
  const ontoggle = (/** @type {ToggleEvent} */ { newState }) => (newState === 'open' ? unfolded.add(id) : unfolded.delete(id));
  const action = mayUndo(commit, may) && button('Undo', () => undo(commit, { done: 'Transaction undone', asks: true }), { icon: 'undo', kind: 'quiet small' });
  if (action) action.ariaLabel = `Undo transaction ${id}`;
  return h('li.commit', mark(actionOf(commit)),
    h('div.grow', h('div', headline(commit)), h('div', byline(commit), h('span.help', ` · #${id}`)),
      commit.count > 1 && h('details.fold', { open: unfolded.has(id), ontoggle }, h('summary', 'Changes'), changeList(commit, true))),
    action);
}
