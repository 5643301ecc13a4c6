// The most frequent values of some fields, each a filter that is one click away.

import { get } from '../core/api.js';
import { h } from '../core/dom.js';
import { count } from '../core/format.js';
import { isDoc } from '../core/json.js';
import { titleOf, typeNamed } from '../core/types.js';
import { plainText, valueText } from '../form/values.js';
import { button } from '../ui/button.js';
import { menuButton } from '../ui/menu.js';
import { writeFilter } from './filters.js';
import { changed, listURL, withFilter } from './query.js';

/** @import { ListField } from './columns.js' */
/** @import { Doc } from '../core/json.js' */
/** @import { Context } from '../shell/context.js' */
/** @typedef {Record<string, {value: any, count: number}[]>} Facets */

/** @param {ListField} field */
const isCountable = ({ kind }) => ['text', 'choice', 'flag', 'list', 'number', 'date'].includes(kind);

/** @type {(fields: ListField[], items: Doc[]) => string[]} those whose values repeat most on a page */
export function defaultFacets(fields, items) {
  const variety = (/** @type {ListField} */ { key }) =>
    new Set(items.flatMap((item) => item[key] ?? []).map(plainText)).size / items.flatMap((item) => item[key] ?? []).length;
  const ranked = fields.filter((field) => isCountable(field) && field.kind !== 'number' && variety(field) > 0)
    .filter((field) => field.key !== '_type' || variety(field) * items.length > 1.5).sort((a, b) => variety(a) - variety(b));
  const chosen = ranked.filter((field, i) => i === 0 || variety(field) < 1).slice(0, 3).map(({ path }) => path);
  return chosen.length ? chosen : ['_type'];
}

/** @type {(path: string, query: URLSearchParams, paths: string[]) => string} */
export const facetsURL = (path, query, paths) =>
  listURL(path, query, { sort: null, facets: paths.join(), size: 1, fields: '_name', count: 'false' });

/** @type {(url: string, signal: AbortSignal) => Promise<Facets>} */
export const readFacets = async (url, signal) => (await get(url, { signal })).facets;

/** @type {(facets: Facets, fields: ListField[], context: Context) => HTMLElement[]} */
export function facetSections(facets, fields, context) {
  const paths = Object.keys(facets);
  const choose = (/** @type {string[]} */ next) =>
    context.setQuery(changed(context.params, { facets: next.join(), page: context.params.get('page') }));
  const others = fields.filter((field) => isCountable(field) && !paths.includes(field.path));
  const sections = paths.map((path) => {
    const field = fields.find((each) => each.path === path);
    const label = field?.label ?? path;
    const values = facets[path].filter(({ value }) => !isDoc(value) && !Array.isArray(value)); // no short filter names those
    const remove = () => choose(paths.filter((each) => each !== path));
    const buttons = values.map((each) => facetValue(path, field, each, values[0].count, context));
    return h('section.facet',
      h('div.row', h('h2.grow', label), button(`Remove the facet ${label}`, remove, { icon: 'close', iconOnly: true, kind: 'quiet small' })),
      buttons.length ? h('div.facet-values', buttons) : h('p.help', 'No values'));
  });
  const more = () => others.map(({ path, label }) => ({ label, action: () => choose([...paths, path]) }));
  return [...sections, h('div', others.length > 0 && menuButton('Add a facet', more, { kind: 'small' }))];
}

/** @type {(path: string, field: ListField | undefined, facet: Facets[''][0], most: number, context: Context) => HTMLElement} */
function facetValue(path, field, { value, count: times }, most, context) {
  const filter = writeFilter(path, 'eq', plainText(value));
  const isOn = context.params.getAll(filter[0]).includes(filter[1]);
  const onclick = () => context.setQuery(withFilter(context.params, filter, isOn ? null : filter));
  const text = path === '_type' ? titleOf(typeNamed(value)) : valueText(value, field?.schema) || 'Empty';
  const style = { '--share': `${(100 * times) / most}%` };
  return h('button', { onclick, style, 'aria-pressed': isOn }, h('span', text), ' ', h('small', count(times)));
}
