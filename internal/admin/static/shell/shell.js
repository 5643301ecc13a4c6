// Draws the place that the URL names. What is on screen stays until the next is ready.

import { dismiss, reveal } from '../browse/tree.js';
import { hasStatus, isAbort } from '../core/api.js';
import { fill, h } from '../core/dom.js';
import { href, isRoot, nameOf, parentOf, pathOf, root } from '../core/paths.js';
import { navigate, refresh } from '../core/router.js';
import { loadSession, session } from '../core/session.js';
import { button } from '../ui/button.js';
import { empty, failed } from '../ui/states.js';
import { newContext } from './context.js';
import { objectPage } from './object-page.js';
import { screenPage } from './page.js';
import { screens } from './registry.js';
import { drawerButton, sidebar, updateSidebar } from './sidebar.js';
import { signInPage } from './signin.js';

/** @import { Route } from '../core/router.js' */
/** @import { Context } from './context.js' */

const app = /** @type {HTMLElement} */ (document.getElementById('app'));
const main = h('main', { tabindex: -1 });
const frame = h('div.shell', button('Skip to content', () => main.focus(), { kind: 'skip' }), sidebar, main);

/** @type {{place: string, context: Context, end: AbortController, drawn: boolean} | undefined} */
let current;

/** @type {(route: Route, anew: boolean) => Promise<void>} */
export async function show(route, anew) {
  if (!anew && current?.drawn && current.place === location.pathname && current.context.onQuery) {
    current.context.params = route.params;
    await current.context.onQuery();
    return;
  }
  const moved = current !== undefined && current.place !== location.pathname;
  current?.end.abort();
  const end = new AbortController();
  const mine = (current = { place: location.pathname, context: newContext(route, end.signal), end, drawn: false });
  main.setAttribute('aria-busy', 'true');
  const page = await pageOf(route, mine.context).catch((error) => failurePage(error, route));
  if (end.signal.aborted) return;
  Object.assign(mine, { place: location.pathname, drawn: true });
  main.removeAttribute('aria-busy');
  if (page) {
    place(page, moved);
    reveal(mine.context.trail);
  } else {
    dismiss();
    fill(app, signInPage(route));
  }
  /** @type {HTMLElement | null} */ (app.querySelector('[autofocus]'))?.focus();
}

/** @type {(page: HTMLElement, moved: boolean) => void} */
function place(page, moved) {
  if (!frame.isConnected) fill(app, frame);
  const top = moved ? 0 : main.scrollTop;
  const hadFocus = main.contains(document.activeElement);
  fill(main, page.matches('.state') ? h('div.page-head.plain', drawerButton()) : null, page);
  main.scrollTop = top;
  if (hadFocus) main.focus({ preventScroll: true });
  if (!top) page.querySelector('.tabs > [aria-current]')?.scrollIntoView({ block: 'nearest' });
  updateSidebar();
}

/** @type {(route: Route, context: Context) => Promise<HTMLElement | null>} null asks the caller to sign in */
async function pageOf(route, context) {
  const screen = isRoot(route.path) && screens.find(({ id }) => id === route.tab);
  if (route.tab === 'signin') return null;
  if (screen && (screen.when?.() ?? true)) return screenPage(screen, context);
  if (!session.user && (screen || (isRoot(route.path) && !session.permissions.includes('view')))) return null;
  if (screen) return empty('lock', 'This is for managers', 'Ask someone who manages this server to give you the role Manager.');
  return isRoot(route.path) && !session.permissions.includes('view') ? closedRoot() : objectPage(route, context);
}

function closedRoot() {
  const path = h('input', { 'aria-label': 'Path', placeholder: '/a/path', required: true });
  const onsubmit = (/** @type {Event} */ event) => {
    event.preventDefault();
    navigate(href(pathOf(path.value.split('/').filter(Boolean))));
  };
  return empty('lock', 'The root is not shared with you', 'Open the path of something that is, or ask a manager for access.',
    h('form.row', { onsubmit }, path, h('button.button.primary', { type: 'submit' }, 'Open')));
}

/** @type {(error: unknown, route: Route) => Promise<HTMLElement | null>} */
async function failurePage(error, { path }) {
  if (isAbort(error)) return null;
  if (hasStatus(error, 401)) return loadSession().then(() => null, () => null);
  document.title = 'objserver';
  const way = hasStatus(error, 404) && !isRoot(path) ? parentOf(path) : root;
  return failed(error, refresh, h('a.button', { href: href(way) }, `Go to ${nameOf(way)}`));
}
