import { h } from '../core/dom.js';
import { sentence } from '../core/format.js';
import { entriesOf, fieldsOf } from '../core/json.js';
import { href, parentOf, readable } from '../core/paths.js';
import { learnTypesOf, typeNamed } from '../core/types.js';
import { readStored } from '../edit/save.js';
import { labelOf, propertiesOf } from '../form/schema.js';
import { facts, valueText } from '../form/values.js';
import { button } from '../ui/button.js';

const mostFields = 5;

/** @type {(marker: import('./markers.js').Marker, close: () => void, signal: AbortSignal) => HTMLElement} tells of the chosen object */
export function placeCard({ name, path }, close, signal) {
  const fields = h('div');
  firstFields(path, signal).catch((error) => h('p.help', sentence(error))).then((content) => fields.append(content));
  return h('section.map-card', { 'aria-label': 'The chosen object' },
    h('header', h('div.grow', h('h2', h('a', { href: href(path) }, name)), h('p.help', `in ${readable(parentOf(path))}`)),
      button('Close', close, { icon: 'close', iconOnly: true, kind: 'quiet small' })),
    fields);
}

/** @type {(path: string, signal: AbortSignal) => Promise<HTMLElement>} */
async function firstFields(path, signal) {
  const { object } = await readStored(path, signal);
  await learnTypesOf([object], signal);
  const members = new Map(propertiesOf(typeNamed(object._type)));
  const first = entriesOf(fieldsOf(object)).slice(0, mostFields);
  return facts(first.map(([name, value]) => [labelOf(name, members.get(name)), valueText(value, members.get(name))]));
}
