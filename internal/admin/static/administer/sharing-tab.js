// Who has access to an object, and by which grant.

import { get } from '../core/api.js';
import { fill, h } from '../core/dom.js';
import { at, href, isRoot, nameOf, parentOf, readable } from '../core/paths.js';
import { isManager } from '../core/session.js';
import { button } from '../ui/button.js';
import { confirm, dialog } from '../ui/dialog.js';
import { field, select } from '../ui/field.js';
import { notice } from '../ui/states.js';
import { accessCheck } from './access-check.js';
import { badges, checklist, nameInput, readList, suggestions } from './controls.js';
import { changeSharing, grantsIn, inheritedGrants } from './grants.js';
import { principalText, principalView, readPrincipal, roleHelp } from './principals.js';

/** @import { Doc } from '../core/json.js' */
/** @import { ObjectContext } from '../shell/context.js' */
/** @import { Grant } from './grants.js' */
/** @typedef {{user: string[], group: string[], roles: Doc[]}} Directory what there is to choose from */

const builtInRoles = [
  { name: 'Reader', permissions: ['view'] },
  { name: 'Editor', permissions: ['view', 'add', 'edit', 'delete'] },
  { name: 'Manager', permissions: ['view', 'add', 'edit', 'delete', 'share', 'manage'] },
];

/** @type {Record<string, string>} */
const kindNotes = { user: 'User', group: 'Group', authenticated: 'Anyone with an account', everybody: 'Even without signing in' };

/** @param {ObjectContext} context */
export default async function sharingTab(context) {
  const { path, signal } = context;
  context.request = { method: 'GET', url: at(path, '@sharing') };
  const sharing = await get(context.request.url, { signal });
  const own = grantsIn(sharing, path);
  const inherited = await inheritedGrants(context, sharing.inherit);
  const directory = await readDirectory(context, [...own, ...inherited.grants]);
  fill(context.actions, button('Give access', () => editGrant(path, directory), { icon: 'plus', kind: 'primary' }));
  return h('div.sharing',
    h('div.stack.sections',
      h('section.stack', h('div', h('h2', 'Granted here'), h('p.help', `These hold for ${nameOf(path)} and all below it.`)),
        grantList(own, (grant) => ownActions(grant, directory), 'Nothing is granted here. “Give access” adds a grant.')),
      !isRoot(path) && inheritedSection(path, sharing.inherit, inherited)),
    await accessCheck(context, directory.user));
}

/** @type {(context: ObjectContext, grants: Grant[]) => Promise<Directory>} only the root's managers may list accounts */
async function readDirectory({ signal, may }, grants) {
  if (isManager()) {
    const [users, groups, roles] = await Promise.all(['@users', '@groups', '@roles'].map((view) => readList(view, signal)));
    const namesIn = (/** @type {Doc[]} */ list) => list.map(({ name }) => name);
    return { user: namesIn(users), group: namesIn(groups), roles: [...builtInRoles, ...roles.filter(({ builtIn }) => !builtIn)] };
  }
  const met = (/** @type {string} */ wanted) =>
    [...new Set(grants.map(({ principal }) => readPrincipal(principal)).filter(({ kind }) => kind === wanted).map(({ name }) => name))];
  const others = [...new Set(grants.flatMap(({ roles }) => roles))].filter((name) => !builtInRoles.some((role) => role.name === name));
  const roles = [...builtInRoles.filter(({ permissions }) => permissions.every(may)), ...others.map((name) => ({ name }))];
  return { user: met('user'), group: met('group'), roles };
}

/** @type {(grants: Grant[], end: (grant: Grant) => import('../core/dom.js').Child, none: string) => HTMLElement} */
const grantList = (grants, end, none) => h('ul.grants', grants.length
  ? grants.map((grant) => h('li', principalView(grant.principal, kindNotes[readPrincipal(grant.principal).kind]), badges(grant.roles), h('div.grant-end', end(grant))))
  : h('li.muted', none));

/** @type {(grant: Grant, directory: Directory) => HTMLElement[]} */
function ownActions(grant, directory) {
  const who = principalText(grant.principal);
  const remove = () => changeSharing(grant.path, ({ grants }) => delete grants[grant.principal], `Removed the grant to ${who}`);
  return [
    button(`Change the roles of ${who}`, () => editGrant(grant.path, directory, grant), { icon: 'edit', iconOnly: true, kind: 'quiet small' }),
    button(`Remove the grant to ${who}`, remove, { icon: 'close', iconOnly: true, kind: 'quiet small' }),
  ];
}

/** @type {(path: string, inherits: boolean, inherited: {grants: Grant[], isWhole: boolean}) => HTMLElement} */
function inheritedSection(path, inherits, { grants, isWhole }) {
  const toggle = async () => {
    const text = 'Only the grants made here, and the Managers of the root, will count. If you are in neither, you lose access.';
    if (inherits && !(await confirm({ title: 'Stop inheriting?', text, action: 'Cut off the grants above' }))) return;
    await changeSharing(path, (sharing) => (sharing.inherit = !inherits), inherits ? 'No longer inherits' : 'Inherits again');
  };
  const source = (/** @type {Grant} */ grant) => h('a', { href: href(grant.path, 'sharing'), title: readable(grant.path) }, `from ${nameOf(grant.path)}`);
  const help = inherits ? `What holds for ${nameOf(parentOf(path))} holds here too.` : 'Grants from above are cut off, but for the Managers of the root.';
  return h('section.stack',
    h('div.row', h('div.grow', h('h2', 'Inherited'), h('p.help', help)), button(inherits ? 'Stop inheriting' : 'Inherit again', toggle, { kind: 'small' })),
    grants.length > 0 && grantList(grants, source, ''),
    !isWhole && notice('info', 'There may be more from above, where you may not see the sharing. “Check access” tells what they give a user.'));
}

/** @type {(path: string, directory: Directory, grant?: Grant) => Promise<unknown>} */
function editGrant(path, directory, grant) {
  const who = principalFields(directory);
  const roles = checklist('Roles', directory.roles.map((role) => ({ name: role.name, help: roleHelp(role) })), grant?.roles ?? ['Reader']);
  const other = nameInput({ required: false });
  const submit = () => {
    const principal = grant?.principal ?? who.read();
    const chosen = [...roles.read(), other.value.trim()].filter(Boolean);
    if (!chosen.length) throw new Error('choose at least one role');
    const change = (/** @type {Doc} */ { grants }) => (grants[principal] = [...new Set([...((!grant && grants[principal]) || []), ...chosen])]);
    return changeSharing(path, change, `Shared with ${principalText(principal)}`);
  };
  return dialog({
    title: grant ? `Roles of ${principalText(grant.principal)}` : `Give access to ${nameOf(path)}`,
    body: [!grant && who.elements, roles.element, !isManager() && field('Another role', other, 'One that a manager has made, by its name.')],
    action: grant ? 'Save' : 'Share',
    submit,
  });
}

/** @param {Directory} directory */
function principalFields(directory) {
  const kind = select([['user', 'A user'], ['group', 'A group'], ['authenticated', 'Signed-in users'], ['everybody', 'Everybody, even without signing in']]);
  const name = nameInput();
  const named = h('div');
  const isNamed = () => kind.value === 'user' || kind.value === 'group';
  const draw = () => fill(named, isNamed() && [field('Name', name), suggestions(name, kind.value === 'user' ? directory.user : directory.group)]);
  kind.addEventListener('change', draw);
  draw();
  return { elements: [field('Who', kind), named], read: () => (isNamed() ? `${kind.value}:${name.value.trim()}` : kind.value) };
}
