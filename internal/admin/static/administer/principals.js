// Who a grant is to, and what a role gives, in words.

import { h } from '../core/dom.js';
import { icon } from '../ui/icons.js';

/** @type {Record<string, string>} */
export const permissionHelp = {
  view: 'Read objects, and find them',
  add: 'Add objects',
  edit: 'Change fields, and rename',
  delete: 'Delete objects, or move them away',
  share: 'See and change who has access',
  manage: 'On the root: types, accounts and errors',
};

/** @type {(role: import('../core/json.js').Doc) => string} */
export const roleHelp = ({ name, permissions }) => (name === 'Manager' ? 'every permission' : (permissions?.join(', ') ?? ''));

/** @type {(principal: string) => {kind: string, name: string}} */
export function readPrincipal(principal) {
  const [kind, name] = principal.split(':');
  return { kind, name: name ?? (kind === 'everybody' ? 'Everybody' : 'Signed-in users') };
}

/** @param {string} principal */
export function principalText(principal) {
  const { kind, name } = readPrincipal(principal);
  return kind === 'user' ? name : kind === 'group' ? `the group ${name}` : name.toLowerCase();
}

/** @type {(principal: string, note?: import('../core/dom.js').Child) => HTMLElement} */
export function principalView(principal, note) {
  const { kind, name } = readPrincipal(principal);
  const face = kind === 'user' ? [...name][0].toUpperCase() : icon(kind === 'everybody' ? 'globe' : 'users');
  return h('div.principal', h('span.avatar', { class: kind, 'aria-hidden': true }, face), h('div', h('strong', name), note && h('div.help', note)));
}
