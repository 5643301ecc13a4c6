// A list of the past, newest first, that follows the feed and grows on request.

import { get, isAbort } from '../core/api.js';
import { fill, h, keepingFocus } from '../core/dom.js';
import { equal } from '../core/json.js';
import { whenChanged } from '../core/live.js';
import { at } from '../core/paths.js';
import { button } from '../ui/button.js';
import { failed } from '../ui/states.js';

/** @import { Child } from '../core/dom.js' */
/** @import { Doc } from '../core/json.js' */
/** @import { Context } from '../shell/context.js' */

const pageSize = 30;

/**
 * @param {Context} context
 * @param {string} path
 * @param {string} view
 * @param {(items: Doc[], older: HTMLElement | false) => Child} draw
 */
export async function liveList(context, path, view, draw) {
  const url = at(path, view, { size: pageSize });
  const element = h('div.stack');
  let pages = 1;
  let turn = 0;
  /** @type {Doc | undefined} */
  let shown;

  async function load() {
    const mine = ++turn;
    const list = await readPages(url, pages, context.signal);
    if (mine !== turn || equal(list, shown)) return;
    shown = list;
    const older = list.hasMore && h('div.older', button('Show older', () => (pages++, load())));
    keepingFocus(element, () => fill(element, draw(list.items, older)));
  }

  /** @returns {Promise<void>} */
  const reload = () => load().catch((error) => {
    shown = undefined;
    if (!isAbort(error)) fill(element, failed(error, reload));
  });

  context.request = { method: 'GET', url };
  await load();
  whenChanged(path, reload, context.signal);
  return element;
}

/** @type {(url: string, pages: number, signal: AbortSignal) => Promise<{items: Doc[], hasMore: boolean}>} */
async function readPages(url, pages, signal) {
  const { items, next } = await get(url, { signal });
  if (pages === 1 || !next) return { items, hasMore: Boolean(next) };
  const rest = await readPages(next, pages - 1, signal);
  return { ...rest, items: [...items, ...rest.items] };
}
