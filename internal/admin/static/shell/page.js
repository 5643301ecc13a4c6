// The frame that objects and screens share.

import { hasStatus, isAbort } from '../core/api.js';
import { h } from '../core/dom.js';
import { refresh } from '../core/router.js';
import { menuButton } from '../ui/menu.js';
import { failed } from '../ui/states.js';
import { drawerButton } from './sidebar.js';

/** @import { Child } from '../core/dom.js' */
/** @import { Context } from './context.js' */

/**
 * @param {Context} context
 * @param {{title: string, trail?: Child, badges?: Child, menu?: import('../ui/menu.js').MenuItems, tabs?: Child, content: Child}} parts
 */
export function page(context, { title, trail, badges, menu = [], tabs, content }) {
  if (!context.signal.aborted) document.title = `${title} · objserver`;
  const asCurl = async () => context.request && (await import('../learn/curl.js')).copyAsCurl(context.request);
  const more = (menu.length > 0 || context.request) && menuButton('More actions',
    () => [context.request && { label: 'Copy as curl', icon: 'terminal', action: asCurl }, 'line', ...menu], { icon: 'more', iconOnly: true });
  return h('div.page',
    h('header.page-head',
      h('div.page-trail', drawerButton(), trail),
      h('div.page-title', h('h1', title), badges, h('div.page-actions', context.actions, more)),
      tabs),
    h('div.page-body', content));
}

/**
 * Runs a tab or a screen. Its failure takes the place of its content alone.
 * @template {Context} C
 * @param {{load: () => Promise<{default: (context: C) => Child | Promise<Child>}>}} row
 * @param {C} context
 */
export async function contentOf(row, context) {
  try {
    return await (await row.load()).default(context);
  } catch (error) {
    if (isAbort(error) || hasStatus(error, 401)) throw error;
    context.onQuery = null;
    return failed(error, refresh);
  }
}

/** @type {(screen: import('./registry.js').Screen, context: Context) => Promise<HTMLElement>} */
export async function screenPage(screen, context) {
  const content = await contentOf(screen, context);
  const trail = context.crumb ?? h('span.muted', screen.personal ? 'Account' : 'Server');
  return page(context, { title: context.title ?? screen.title, trail, content });
}
