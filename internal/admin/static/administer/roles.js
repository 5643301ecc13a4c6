import { put } from '../core/api.js';
import { h } from '../core/dom.js';
import { dialog } from '../ui/dialog.js';
import { field } from '../ui/field.js';
import { badges, checklist, createEntry, entryURL, nameInput, readList } from './controls.js';
import { permissionHelp } from './principals.js';

/** @import { Doc } from '../core/json.js' */

/** @type {import('./accounts.js').Kind} */
export const roles = {
  id: 'roles',
  title: 'Roles',
  noun: 'role',
  help: 'A role is a set of permissions. It is granted to a user or a group on the Sharing tab of an object.',
  loss: 'It stops counting wherever it is granted. A new role of the same name would count there again.',

  columns: () => [
    { title: 'Name', kind: 'wrap', cell: ({ name, builtIn }) => h('div.row', h('strong', name), builtIn && h('span.help', 'Built in')) },
    { title: 'Permissions', kind: 'wrap', cell: ({ name, permissions }) => (name === 'Manager' ? 'Every permission' : badges(permissions)) },
  ],

  async edit(_, role) {
    const name = nameInput();
    const permissions = checklist('Permissions', await knownPermissions(), role?.permissions ?? []);
    const others = nameInput({ required: false, placeholder: 'hr.view, hr.edit' });
    const submit = () => {
      const body = { permissions: [...new Set([...permissions.read(), ...others.value.split(/[\s,]+/).filter(Boolean)])] };
      return role ? put(entryURL('@roles', role.name), body) : createEntry('@roles', name.value.trim(), body);
    };
    const body = [!role && field('Name', name), permissions.element, field('Other permissions', others, 'Names that a type can ask for on a field.')];
    return dialog({ title: role ? `Edit ${role.name}` : 'New role', body, action: role ? 'Save' : 'Add role', submit });
  },
};

/** Returns the built-in permissions, and those that guard some type's field. */
async function knownPermissions() {
  const known = new Map(Object.entries(permissionHelp));
  for (const type of await readList('@types')) {
    for (const [key, guard] of Object.entries(/** @type {Record<string, Doc>} */ (type.permissions ?? {}))) {
      if (guard.read && !known.has(guard.read)) known.set(guard.read, `Read ${key} of ${type.name}`);
      if (guard.write && !known.has(guard.write)) known.set(guard.write, `Write ${key} of ${type.name}`);
    }
  }
  return [...known].map(([name, help]) => ({ name, help }));
}
