// The screen of users, groups and roles.

import { del } from '../core/api.js';
import { fill, h } from '../core/dom.js';
import { count } from '../core/format.js';
import { at, href, root } from '../core/paths.js';
import { refresh } from '../core/router.js';
import { loadSession } from '../core/session.js';
import { button } from '../ui/button.js';
import { dialog } from '../ui/dialog.js';
import { icon } from '../ui/icons.js';
import { segments } from '../ui/segments.js';
import { empty } from '../ui/states.js';
import { table } from '../ui/table.js';
import { toast } from '../ui/toast.js';
import { entryURL, readList } from './controls.js';
import { groups } from './groups.js';
import { roles } from './roles.js';
import { users } from './users.js';

/** @import { Doc } from '../core/json.js' */
/** @typedef {{users: Doc[], groups: Doc[], roles: Doc[]}} Accounts */

/**
 * @typedef {object} Kind
 * @property {keyof Accounts} id
 * @property {string} title
 * @property {string} noun
 * @property {string} help
 * @property {string} loss what deleting one does
 * @property {(all: Accounts) => import('../ui/table.js').Column<Doc>[]} columns
 * @property {(all: Accounts, entry?: Doc) => Promise<unknown>} edit gives nothing if it did not save
 */

const kinds = [users, groups, roles];
const mostShown = 200;

/** @param {import('../shell/context.js').Context} context */
export default async function accountsScreen(context) {
  const kind = kinds.find(({ id }) => id === context.rest[0]) ?? users;
  const lists = await Promise.all(kinds.map(({ id }) => readList(`@${id}`, context.signal)));
  const all = { users: lists[0], groups: lists[1], roles: lists[2] };
  const search = h('input', { type: 'search', placeholder: 'Search', 'aria-label': `Search ${kind.id}`, value: context.params.get('q') ?? '' });
  const results = h('div.stack');
  const draw = () => fill(results, accountTable(kind, all, context.params.get('q') ?? ''));
  search.addEventListener('input', () => context.setQuery({ q: search.value.trim() }, { replace: true }));
  context.onQuery = draw;
  context.request = { method: 'GET', url: at(root, `@${kind.id}`) };
  fill(context.actions, button(`New ${kind.noun}`, () => add(kind, all), { icon: 'plus', kind: 'primary' }));
  draw();
  const links = kinds.map(({ id, title }) => ({ title, isOpen: id === kind.id, href: href(root, `accounts/${id}`) }));
  return h('div.stack.register', h('div.row.spread', segments('Kinds of account', links), h('div.search', icon('search'), search)), results);
}

/** @type {(kind: Kind, all: Accounts) => Promise<void>} */
const add = (kind, all) => announce(kind.edit(all), `Added the ${kind.noun}`);

/** @type {(work: Promise<unknown>, done: string) => Promise<void>} */
async function announce(work, done) {
  if (!(await work)) return;
  await loadSession(); // the caller's own account may have changed
  await refresh();
  toast(done);
}

/** @type {(kind: Kind, all: Accounts, words: string) => import('../core/dom.js').Child} */
function accountTable(kind, all, words) {
  const found = all[kind.id].filter(({ name }) => name.toLowerCase().includes(words.toLowerCase()));
  if (!all[kind.id].length) return empty('users', `No ${kind.id} yet`, kind.help, button(`Add a ${kind.noun}`, () => add(kind, all)));
  if (!found.length) return empty('search', 'Nothing matches', 'Try another part of the name.');
  const actions = (/** @type {Doc} */ entry) => !entry.builtIn && [
    button(`Edit ${entry.name}`, () => announce(kind.edit(all, entry), `Saved ${entry.name}`), { icon: 'edit', iconOnly: true, kind: 'quiet small' }),
    button(`Delete ${entry.name}`, () => announce(remove(kind, entry.name), `Deleted ${entry.name}`), { icon: 'trash', iconOnly: true, kind: 'quiet small' }),
  ];
  return [
    table(kind.title, [...kind.columns(all), { title: 'Actions', kind: 'actions', cell: actions }], found.slice(0, mostShown)),
    h('p.help', found.length > mostShown ? `These are the first ${mostShown} of ${count(found.length)}. Search for the others.` : kind.help),
  ];
}

/** @type {(kind: Kind, name: string) => Promise<unknown>} */
const remove = ({ id, noun, loss }, name) => dialog({
  title: `Delete the ${noun} ${name}?`, body: h('p', loss), action: 'Delete', danger: true, submit: () => del(entryURL(`@${id}`, name)),
});
