import { hasStatus, post } from '../core/api.js';
import { at, root } from '../core/paths.js';
import { dialog } from '../ui/dialog.js';
import { field } from '../ui/field.js';
import { badges, checklist, entryURL, nameInput, readList } from './controls.js';
import { principalView } from './principals.js';

/** @import { Doc } from '../core/json.js' */

/** @type {(users: Doc[], group: string) => string[]} */
const membersOf = (users, group) => users.filter((user) => user.groups.includes(group)).map(({ name }) => name);

/** @type {import('./accounts.js').Kind} */
export const groups = {
  id: 'groups',
  title: 'Groups',
  noun: 'group',
  help: 'Share with a group, and all its members have that access.',
  loss: 'Its members lose what was granted to the group, for good. Their accounts stay.',

  columns: ({ users }) => [
    { title: 'Name', kind: 'wrap', cell: ({ name }) => principalView(`group:${name}`) },
    { title: 'Members', kind: 'wrap', cell: ({ name }) => badges(membersOf(users, name)) },
  ],

  edit({ users }, group) {
    const name = nameInput();
    const before = group ? membersOf(users, group.name) : [];
    const members = checklist('Members', users.map((user) => ({ name: user.name })), before);
    return dialog({
      title: group ? `Edit ${group.name}` : 'New group',
      body: [!group && field('Name', name), members.element],
      action: group ? 'Save' : 'Add group',
      submit: () => save(group?.name ?? name.value.trim(), !group, before, members.read()),
    });
  },
};

/** @type {(name: string, isNew: boolean, before: string[], after: string[]) => Promise<unknown>} in one transaction */
async function save(name, isNew, before, after) {
  const moving = (await readList('@users')).filter((user) => before.includes(user.name) !== after.includes(user.name));
  const requests = [
    { method: 'PUT', path: entryURL('@groups', name), headers: { [isNew ? 'If-None-Match' : 'If-Match']: '*' }, body: {} },
    ...moving.map((user) => {
      const others = user.groups.filter((/** @type {string} */ each) => each !== name);
      return { method: 'PUT', path: entryURL('@users', user.name), body: { groups: after.includes(user.name) ? [...others, name] : others } };
    }),
  ];
  return post(at(root, '@batch'), { requests }).catch((error) => {
    throw hasStatus(error, 412) ? new Error(isNew ? `the name “${name}” is taken; choose another` : 'someone has deleted this group') : error;
  });
}
