// The URL is the state: /@admin, an object's path, then a tab or a screen, as in /@admin/europe/@history.

import { confirm } from '../ui/dialog.js';
import { base, decode, href, pathOf, root } from './paths.js';

/**
 * @typedef {object} Route
 * @property {string} path the object's
 * @property {string} tab the id of a tab or a screen, or empty
 * @property {string[]} rest the segments after it, decoded
 * @property {URLSearchParams} params
 */

const home = `${base}/@admin`;

/** @type {(route: Route, anew: boolean) => Promise<void>} */
let show = async () => {};
/** @type {Set<() => boolean>} */
const guards = new Set();
/** The number of the history entry on screen, which tells how far Back has gone. */
let position = history.state?.position ?? 0;

/** @returns {Route} */
export function currentRoute() {
  const segments = location.pathname.slice(home.length).split('/').filter(Boolean).map(decode);
  const found = segments.findIndex((segment) => segment.startsWith('@'));
  const names = found < 0 ? segments.length : found;
  return {
    path: pathOf(segments.slice(0, names)),
    tab: segments[names]?.slice(1) ?? '',
    rest: segments.slice(names + 1),
    params: new URLSearchParams(location.search),
  };
}

/**
 * Asks before unsaved work is left, until the signal ends.
 * @param {() => boolean} isUnsaved
 * @param {AbortSignal} signal
 */
export function guardLeaving(isUnsaved, signal) {
  if (signal.aborted) return;
  guards.add(isUnsaved);
  signal.addEventListener('abort', () => guards.delete(isUnsaved));
}

export const hasUnsaved = () => [...guards].some((isUnsaved) => isUnsaved());

export async function mayLeave() {
  if (!hasUnsaved()) return true;
  const leaves = await confirm({
    title: 'Leave without saving?', text: 'Your changes here will be lost.', action: 'Discard changes', cancel: 'Keep editing', danger: true,
  });
  if (leaves) guards.clear();
  return leaves;
}

/**
 * @param {string} url
 * @param {{replace?: boolean, anew?: boolean}} [options] anew reads everything again, even if only the query differs
 */
export async function navigate(url, { replace = false, anew = false } = {}) {
  if (!(await mayLeave())) return;
  const stays = url === location.pathname + location.search;
  if (replace || stays) rewriteURL(url);
  else history.pushState({ position: ++position }, '', url);
  await show(currentRoute(), anew || stays);
}

/**
 * Changes the URL of what is on screen, and nothing else.
 * @param {string} url
 */
export const rewriteURL = (url) => history.replaceState({ position }, '', url);

/** Returns the URL of signing in, which leads back to the place on screen. */
export const signInURL = () => href(root, 'signin', { then: location.pathname + location.search });

/** Reads and draws the place again, unless that would lose unsaved work. */
export async function refresh() {
  if (!hasUnsaved()) await show(currentRoute(), true);
}

/** @param {PopStateEvent} event */
async function onTravel(event) {
  const steps = (event.state?.position ?? position) - position;
  if (steps === 0) return;
  if (!hasUnsaved()) {
    position += steps;
    return show(currentRoute(), false);
  }
  history.go(-steps); // Back cannot be held up, only taken back
  if (await mayLeave()) history.go(steps);
}

/** @param {MouseEvent} event */
function onClick(event) {
  const link = event.target instanceof Element && event.target.closest('a');
  if (!link || link.target || link.hash || event.defaultPrevented || event.metaKey || event.ctrlKey || event.shiftKey || event.altKey) return;
  if (link.origin !== location.origin || !`${link.pathname}/`.startsWith(`${home}/`)) return;
  event.preventDefault();
  navigate(link.pathname + link.search);
}

/** @param {typeof show} draw */
export function startRouter(draw) {
  show = draw;
  rewriteURL(location.href);
  addEventListener('popstate', onTravel);
  addEventListener('click', onClick);
  addEventListener('beforeunload', (event) => hasUnsaved() && event.preventDefault());
  show(currentRoute(), true);
}
