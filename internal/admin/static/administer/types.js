// The list of types, and the way to their editor.

import { fill, h } from '../core/dom.js';
import { at, href, root } from '../core/paths.js';
import { iconOf, types } from '../core/types.js';
import { propertiesOf } from '../form/schema.js';
import { icon } from '../ui/icons.js';
import { empty } from '../ui/states.js';
import { table } from '../ui/table.js';
import { badges, readList } from './controls.js';
import { typeEditor } from './type-editor.js';

/** @import { Doc } from '../core/json.js' */

/** No type can have this name. */
const unnamed = '_new';

/** @param {import('../shell/context.js').Context} context */
export default async function typesScreen(context) {
  const all = await readList('@types', context.signal);
  types.clear();
  for (const type of all) types.set(type.name, type);
  const [name] = context.rest;
  if (name) {
    Object.assign(context, { title: name === unnamed ? 'New type' : name, crumb: h('a', { href: href(root, 'types') }, 'Types') });
    return typeEditor(context, name === unnamed ? undefined : name);
  }
  const create = (/** @type {string} */ label) => h('a.button.primary', { href: href(root, `types/${unnamed}`) }, icon('plus'), h('span', label));
  const own = all.filter(({ builtIn }) => !builtIn);
  context.request = { method: 'GET', url: at(root, '@types') };
  fill(context.actions, create('New type'));
  return [
    own.length ? typeTable('Types', own)
      : empty('types', 'No types of your own yet', 'A type says which fields its objects have and what they can hold. Its form is made for you.', create('Make the first')),
    h('h2.later', 'Built in'),
    typeTable('Built-in types', all.filter(({ builtIn }) => builtIn)),
  ];
}

/** @type {(label: string, rows: Doc[]) => HTMLElement} */
const typeTable = (label, rows) => h('div.type-table', table(label, [
  { title: 'Name', cell: (type) => h('a.type-link', { href: href(root, `types/${type.name}`), title: type.description }, icon(iconOf(type)), type.name) },
  { title: 'Fields', kind: 'wrap', cell: (type) => badges(propertiesOf(type).map(([name]) => name), type.schema ? 'None' : 'Any') },
  { title: 'Children', cell: ({ contains = [] }) => (contains.includes('*') ? 'Any' : contains.join(', ') || h('span.muted', 'None')) },
  { title: 'Extends', cell: (type) => type.extends?.join(', ') || h('span.muted', 'None') },
], rows));
