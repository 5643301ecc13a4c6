// Tells what a user may do to an object, and why.

import { get, isAbort } from '../core/api.js';
import { fill, h } from '../core/dom.js';
import { sentence } from '../core/format.js';
import { at, href, isRoot, readable, samePath } from '../core/paths.js';
import { session } from '../core/session.js';
import { icon } from '../ui/icons.js';
import { notice } from '../ui/states.js';
import { nameInput, suggestions } from './controls.js';
import { permissionHelp, principalText } from './principals.js';

/** @import { Doc } from '../core/json.js' */

/** @type {(context: import('../shell/context.js').ObjectContext, users: string[]) => Promise<HTMLElement>} */
export async function accessCheck(context, users) {
  const { path, signal } = context;
  const user = nameInput({ 'aria-label': 'User to check', placeholder: 'User name' });
  const result = h('div', { role: 'status' });
  const check = async () => {
    const name = (user.value = context.params.get('user') ?? session.user ?? '');
    if (!name) return;
    const content = await get(at(path, '@permissions', { user: name }), { signal })
      .then(({ grants }) => reasonList(grants, path), (error) => !isAbort(error) && notice('warning', sentence(error)));
    if (name === (context.params.get('user') ?? session.user)) fill(result, content);
  };
  const onsubmit = (/** @type {Event} */ event) => {
    event.preventDefault();
    if (user.value.trim() === context.params.get('user')) check();
    else context.setQuery({ user: user.value.trim() });
  };
  context.onQuery = check;
  await check();
  return h('section.card.stack.access-check', h('div', h('h2', 'Check access'), h('p.help', 'What a user may do here, and why.')),
    h('form', { onsubmit }, user, suggestions(user, users), h('button.button', { type: 'submit' }, 'Check')), result);
}

/** @type {(grants: Doc[], path: string) => HTMLElement} */
function reasonList(grants, path) {
  const permissions = new Set([...Object.keys(permissionHelp), ...grants.map(({ permission }) => permission)]);
  return h('ul.reasons', [...permissions].map((permission) => {
    const grant = grants.find((each) => each.permission === permission);
    if (!grant) return h('li', icon('minus'), h('div', h('strong', permission), h('div.help', 'No grant gives it')));
    const place = samePath(grant.path, path) ? 'here' : ['on ', h('a', { href: href(grant.path, 'sharing') }, isRoot(grant.path) ? 'Root' : readable(grant.path))];
    return h('li.allowed', icon('check'), h('div', h('strong', permission), h('p.help', `${grant.role}, granted to ${principalText(grant.principal)} `, place)));
  }));
}
