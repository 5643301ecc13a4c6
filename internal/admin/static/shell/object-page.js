import { get } from '../core/api.js';
import { h } from '../core/dom.js';
import { fieldsOf, keysOf } from '../core/json.js';
import { at, href, isRoot, nameOf, namesOf, pathOf, samePath } from '../core/paths.js';
import { rewriteURL } from '../core/router.js';
import { titleOf } from '../core/types.js';
import { actionsOn } from '../organise/actions.js';
import { empty } from '../ui/states.js';
import { loadSubject } from './context.js';
import { contentOf, page } from './page.js';
import { tabs } from './registry.js';

/** @import { Context, ObjectContext } from './context.js' */

/** @type {(route: import('../core/router.js').Route, base: Context) => Promise<HTMLElement>} */
export async function objectPage(route, base) {
  const context = Object.assign(base, await loadSubject(route.path, base.signal));
  const { path, type } = context;
  const asked = [route.tab, ...route.rest].map(encodeURIComponent).join('/');
  if (!samePath(path, route.path)) rewriteURL(href(path, asked, route.params)); // it has moved, or lives elsewhere
  context.request = { method: 'GET', url: path };
  const offered = tabs.filter((tab) => tab.when?.(context) ?? true);
  const first = (await isRecord(context)) ? 'fields' : offered[0].id;
  const tab = offered.find(({ id }) => id === (route.tab || first));
  const content = tab ? await contentOf(tab, context) : empty('lock', 'There is no such tab for you here', 'Choose one of those above.');
  const links = offered.filter(({ under }) => !under).flatMap(({ id, title, each }) => {
    const isOpen = id === (tab?.under ?? tab?.id);
    return each?.(context).map((part) => tabLink(href(path, `${id}/${part.name}`), part.title, isOpen && route.rest[0] === part.name))
      ?? tabLink(href(path, id === first ? '' : id), title, isOpen);
  });
  context.trail = [...context.parents, context.object];
  return page(context, {
    title: nameOf(path),
    trail: breadcrumbs(context),
    badges: h('span.badge', titleOf(type)),
    menu: isRoot(path) ? [] : actionsOn([context.object], context),
    tabs: h('nav.tabs', { 'aria-label': 'Tabs' }, links),
    content,
  });
}

/**
 * A plain Object can serve as a folder or as a record. One with fields and no children opens on its fields.
 * @param {ObjectContext} context
 */
async function isRecord({ path, object, params, signal }) {
  if (object._type !== 'Object' || !keysOf(fieldsOf(object)).length || params.size) return false;
  return (await get(at(path, '@items', { size: 1, fields: '_name', count: false }), { signal })).items.length === 0;
}

/** @type {(url: string, title: string, isOpen: boolean) => HTMLElement} */
const tabLink = (url, title, isOpen) => h('a', { href: url, 'aria-current': isOpen ? 'page' : null }, title);

/** @param {ObjectContext} context */
function breadcrumbs({ path, parents }) {
  const names = namesOf(path);
  const steps = names.map((_, depth) => pathOf(names.slice(0, depth))).map((step) =>
    h('li', parents.some((parent) => samePath(parent._path, step)) ? h('a', { href: href(step) }, nameOf(step)) : nameOf(step)));
  return h('nav.breadcrumbs', { 'aria-label': 'Breadcrumbs' }, h('ol', steps, h('li', { 'aria-current': 'page' }, nameOf(path))));
}
