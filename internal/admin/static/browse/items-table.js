import { h } from '../core/dom.js';
import { bytes } from '../core/format.js';
import { at, href, parentOf, readable } from '../core/paths.js';
import { navigate } from '../core/router.js';
import { iconOf, isA, titleOf, typeNamed } from '../core/types.js';
import { valueText } from '../form/values.js';
import { isCut } from '../organise/clipboard.js';
import { icon } from '../ui/icons.js';
import { menuButton } from '../ui/menu.js';
import { time } from '../ui/table.js';
import { nameField } from './columns.js';

/** @import { Doc } from '../core/json.js' */
/** @import { ListField } from './columns.js' */

/** A larger image is not fetched just to be shown this small. */
const largestThumbnail = 512 << 10;

/**
 * @typedef {object} TableOptions
 * @property {Doc[]} items
 * @property {ListField[]} columns
 * @property {string} sort
 * @property {(sort: string) => void} onSort
 * @property {boolean} showsPlace the objects have different parents
 * @property {import('./selection.js').Selection | null} selection
 * @property {(item: Doc) => import('../ui/menu.js').MenuItems} menuOf
 */

/** @param {TableOptions} options */
export function itemsTable({ items, columns, sort, onSort, showsPlace, selection, menuOf }) {
  const head = h('tr',
    selection && h('th.pick', selection.allBox(items)),
    [nameField, ...columns].map((column) => heading(column, sort, onSort)),
    selection && h('th.actions', h('span.unseen', 'Actions')));
  const rows = items.map((item) => h('tr', { class: isCut(item._path) && 'cut', onclick: (/** @type {MouseEvent} */ event) => open(item, event) },
    selection && h('td.pick', selection.box(item, items)),
    h('td', nameCell(item, showsPlace)),
    columns.map((column) => h('td', { class: column.kind === 'number' && 'number' }, cell(item, column))),
    selection && h('td.actions',
      menuButton(`Actions for ${item._name}`, () => menuOf(item), { icon: 'more', iconOnly: true, kind: 'quiet small' }))));
  return h('div.table.items', h('table', { 'aria-label': 'Contents' }, h('thead', head), h('tbody', rows)));
}

/** @type {(item: Doc, event: MouseEvent) => void} */
function open(item, { target }) {
  const isPlain = target instanceof Element && !target.closest('a, .pick, .actions') && !getSelection()?.toString();
  if (isPlain) navigate(href(item._path));
}

/** @type {(column: ListField, sort: string, onSort: (sort: string) => void) => HTMLElement} */
function heading({ path, label, kind }, sort, onSort) {
  const [first] = sort.split(',');
  const order = first === path ? 'ascending' : first === `-${path}` ? 'descending' : null;
  const onclick = () => onSort(order === 'ascending' ? `-${path}` : path);
  return h('th', { class: kind === 'number' && 'number', 'aria-sort': order },
    h('button.sorter', { onclick }, label, icon(order === 'descending' ? 'down' : 'up')));
}

/** @type {(item: Doc, showsPlace: boolean) => HTMLElement} */
function nameCell(item, showsPlace) {
  const type = typeNamed(item._type);
  const isImage = isA(type, 'File') && item.contentType?.startsWith('image/');
  const picture = isImage && item.size <= largestThumbnail && h('img', { src: at(item._path, '@file'), alt: '', loading: 'lazy' });
  if (picture) picture.addEventListener('error', () => picture.replaceWith(icon('image')));
  return h('div.item-name', picture || icon(isImage ? 'image' : iconOf(type)), h('a', { href: href(item._path) }, item._name),
    showsPlace && h('span.help', readable(parentOf(item._path))));
}

/** @type {(item: Doc, column: ListField) => import('../core/dom.js').Child} */
function cell(item, { key, schema }) {
  const value = item[key];
  if (key === '_type') return h('span.badge', titleOf(typeNamed(value)));
  if (key === '_created' || key === '_modified') return time(value);
  if (key === 'size' && value !== undefined && isA(typeNamed(item._type), 'File')) return bytes(value);
  return value === null ? h('span.muted', 'null') : valueText(value, schema);
}
