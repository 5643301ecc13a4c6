// What a type says beyond its fields.

import { fill, h } from '../core/dom.js';
import { checkbox } from '../ui/field.js';
import { assign } from './draft.js';
import { choiceOption, textOption, typesOption } from './field-options.js';

/** @import { Doc } from '../core/json.js' */

/** @type {(definition: Doc, typeNames: string[], own: string) => HTMLElement} */
export function typeSettings(definition, typeNames, own) {
  const children = h('div.stack');
  const drawChildren = (/** @type {string} */ takes) => fill(children,
    takes === 'some' && typesOption('Types of its children', typeNames, definition.contains ?? [], (names) => assign(definition, 'contains', names)),
    takes && checkbox('Name children by their ids, as a storage does', {
      checked: definition.naming === 'id', oninput: (/** @type {any} */ { target }) => assign(definition, 'naming', target.checked ? 'id' : ''),
    }));
  const takes = definition.contains?.includes('*') ? 'any' : definition.contains?.length ? 'some' : '';
  const choose = (/** @type {string} */ chosen) => {
    assign(definition, 'contains', chosen === 'any' ? ['*'] : []);
    if (!chosen) delete definition.naming;
    drawChildren(chosen);
  };
  drawChildren(takes);
  const interfaces = typeNames.filter((name) => name !== own && name !== 'Shared');
  return h('div.stack',
    textOption('Title', definition, 'title', 'What people see in place of its name.'),
    textOption('Description', definition, 'description'),
    choiceOption('Children', [['', 'None'], ['any', 'Of any type'], ['some', 'Of some types']], takes, choose),
    children,
    h('div', typesOption('Extends', interfaces, definition.extends ?? [], (names) => assign(definition, 'extends', names)),
      h('p.help', 'It gets their fields, indexes and page views, and counts as each of them.')));
}
