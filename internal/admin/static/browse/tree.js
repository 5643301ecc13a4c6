// The tree in the sidebar. A container's children are read when it is opened, and only the first of them.

import { get } from '../core/api.js';
import { fill, h } from '../core/dom.js';
import { whenChanged } from '../core/live.js';
import { at, href, nameOf, parentOf, readable, root, samePath } from '../core/paths.js';
import { session } from '../core/session.js';
import { iconOf, isContainer, learnTypesOf, typeNamed } from '../core/types.js';
import { icon } from '../ui/icons.js';
import { toastError } from '../ui/toast.js';

/** @import { Doc } from '../core/json.js' */

const mostChildren = 50;

export const tree = h('div.tree', { role: 'tree', 'aria-label': 'Objects', onkeydown: onKey });

/** @type {Map<string, {path: string, items: Doc[], more: boolean}>} the open containers, by readable path */
const opened = new Map();
/** @type {Doc[]} the object on screen and its ancestors, from the top */
let trail = [];
/** @type {Doc | undefined} */
let top;
/** The object on screen has yet to be scrolled to, as its row may still be on its way. */
let seeking = false;
let viewer = { key: '', end: new AbortController() };

/** @type {(path: string) => Promise<void>} */
async function read(path) {
  const { items, next } = await get(at(path, '@items', { fields: '_type', size: mostChildren, count: false }));
  await learnTypesOf([...trail, ...items]);
  if (opened.has(readable(path))) opened.set(readable(path), { path, items, more: next !== null });
  draw();
}

/** @param {string} path */
function open(path) {
  if (opened.has(readable(path))) return;
  opened.set(readable(path), { path, items: [], more: false });
  read(path).catch((error) => {
    close(path);
    toastError(error);
  });
}

/** @param {string} path */
function close(path) {
  forget(path);
  draw();
}

/** @param {string} path */
function forget(path) {
  const key = readable(path);
  for (const each of [...opened.keys()]) if (each === key || each.startsWith(key.replace(/\/?$/, '/'))) opened.delete(each);
}

/** Reads again the containers whose children have come or gone, from the top, so that none that has gone is asked for. */
async function update(/** @type {Doc[] | null} */ changes) {
  const shifts = changes?.filter(({ action }) => action !== 'update');
  const touched = shifts && new Set(shifts.flatMap(({ path, from }) => [path, from ?? path]).map((path) => readable(parentOf(path))));
  for (const [key, { path }] of [...opened].sort(([a], [b]) => a.length - b.length)) {
    if (!opened.has(key) || (touched && !touched.has(key))) continue;
    const before = opened.get(key)?.items ?? [];
    await read(path).catch(() => close(path));
    const now = new Set(opened.get(key)?.items.map(({ _path }) => _path));
    for (const { _path } of before) if (!now.has(_path)) forget(_path);
  }
}

/** @param {Doc[]} objects the one on screen, after its ancestors; none for a screen of the server */
export function reveal(objects) {
  trail = objects;
  const first = session.permissions.includes('view') ? { _path: root, _type: 'Object' } : (objects[0] ?? top);
  const key = `${session.user}\n${first?._path}`;
  if (key !== viewer.key) {
    viewer.end.abort();
    viewer = { key, end: new AbortController() };
    opened.clear();
    if (first) whenChanged(first._path, update, viewer.end.signal);
    if (first && (first._path === root || isContainer(typeNamed(first._type)))) open(first._path);
  }
  top = first;
  for (const { _path } of objects.slice(0, -1)) open(_path);
  seeking = true;
  draw();
}

/** Stops reading and following, as there is nobody to do it for. */
export function dismiss() {
  viewer.end.abort();
  viewer.key = '';
  top = undefined;
}

/** @type {(object: Doc, level: number) => HTMLElement[]} */
function rows({ _path: path, _type }, level) {
  const type = typeNamed(_type);
  const key = readable(path);
  const listed = opened.get(key);
  const toggle = (/** @type {Event} */ event) => {
    event.preventDefault();
    if (opened.has(key)) close(path);
    else open(path);
  };
  const isCurrent = trail.length > 0 && readable(trail[trail.length - 1]._path) === key;
  const opens = key === '/' || type.contains?.length > 0;
  const row = treeRow(path, level, { 'aria-expanded': opens ? Boolean(listed) : null, 'aria-current': isCurrent ? 'page' : null },
    h('span.twisty', { onclick: opens ? toggle : null }, opens && icon('right')),
    icon(key === '/' ? 'home' : iconOf(type)), h('span', nameOf(path)));
  if (!listed) return [row];
  const children = listed.items.flatMap((child) => rows(child, level + 1));
  return [row, ...children, ...(listed.more ? pastTheFirst(listed, level + 1) : [])];
}

/** @type {(listed: {path: string, items: Doc[]}, level: number) => HTMLElement[]} the way to what is on screen, and a link to the rest */
function pastTheFirst({ path, items }, level) {
  const step = trail.find(({ _path }) => !samePath(_path, path) && samePath(parentOf(_path), path));
  const isListed = items.some(({ _id }) => _id === step?._id);
  const rest = treeRow(path, level, { class: 'muted', 'data-key': `${readable(path)}/@` }, h('span.twisty'), 'See all…');
  return [...(step && !isListed ? rows(step, level) : []), rest];
}

/** @type {(path: string, level: number, props: Doc, ...content: import('../core/dom.js').Child[]) => HTMLElement} */
const treeRow = (path, level, props, ...content) => h('a.sidebar-link', {
  href: href(path), role: 'treeitem', 'aria-level': level, 'data-key': readable(path), tabindex: -1,
  style: { '--level': String(level) }, ...props,
}, ...content);

function draw() {
  const focused = tree.contains(document.activeElement) ? document.activeElement?.getAttribute('data-key') : undefined;
  const all = top ? rows(top, 1) : [];
  fill(tree, all);
  tree.hidden = !top;
  const entry = all.find((row) => row.dataset.key === focused) ?? all.find((row) => row.ariaCurrent) ?? all[0];
  if (entry) entry.tabIndex = 0;
  if (focused) entry?.focus({ preventScroll: true });
  const sought = seeking && all.find((row) => row.ariaCurrent);
  if (!sought) return;
  sought.scrollIntoView({ block: 'nearest' });
  seeking = false;
}

/** @param {KeyboardEvent} event */
function onKey(event) {
  const all = /** @type {HTMLElement[]} */ ([...tree.children]);
  const now = all.findIndex((row) => row === document.activeElement);
  const { ariaExpanded, ariaLevel } = all[now];
  const parent = all.findLastIndex((row, i) => i < now && Number(row.ariaLevel) < Number(ariaLevel));
  const next = { ArrowDown: now + 1, ArrowUp: now - 1, Home: 0, End: all.length - 1, ArrowRight: now + 1, ArrowLeft: parent }[event.key];
  if (next === undefined || event.altKey) return;
  event.preventDefault();
  if (event.key === { true: 'ArrowLeft', false: 'ArrowRight' }[String(ariaExpanded)]) {
    /** @type {HTMLElement} */ (all[now].firstElementChild).click();
  } else if (all[next]) {
    [all[now].tabIndex, all[next].tabIndex] = [-1, 0];
    all[next].focus();
  }
}
