import { put } from '../core/api.js';
import { h } from '../core/dom.js';
import { session } from '../core/session.js';
import { dialog } from '../ui/dialog.js';
import { field } from '../ui/field.js';
import { badges, checklist, createEntry, entryURL, nameInput } from './controls.js';
import { principalView } from './principals.js';

/** @type {import('./accounts.js').Kind} */
export const users = {
  id: 'users',
  title: 'Users',
  noun: 'user',
  help: 'A user may do nothing until it is granted, on the Sharing tab of an object.',
  loss: 'Their sign-ins, tokens and grants end for good. The objects that they made stay.',

  columns: () => [
    { title: 'Name', kind: 'wrap', cell: ({ name }) => h('div.row.unbroken', principalView(`user:${name}`), name === session.user && h('span.badge.accent', 'You')) },
    { title: 'Groups', kind: 'wrap', cell: (user) => badges(user.groups) },
  ],

  edit(all, user) {
    const name = nameInput();
    const password = h('input', { type: 'password', autocomplete: 'new-password', required: !user });
    const groups = checklist('Groups', all.groups.map((group) => ({ name: group.name })), user?.groups ?? [], 'There are no groups yet.');
    const submit = () => {
      const body = { password: password.value || undefined, groups: groups.read() };
      return user ? put(entryURL('@users', user.name), body) : createEntry('@users', name.value.trim(), body);
    };
    const body = user
      ? [groups.element, field('New password', password, 'Leave it empty to keep the old one. A new one signs the user out everywhere.')]
      : [field('Name', name), field('Password', password), groups.element];
    return dialog({ title: user ? `Edit ${user.name}` : 'New user', body, action: user ? 'Save' : 'Add user', submit });
  },
};
