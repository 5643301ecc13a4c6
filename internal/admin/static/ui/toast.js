import { hasStatus, isAbort, post } from '../core/api.js';
import { h } from '../core/dom.js';
import { sentence } from '../core/format.js';
import { at, root } from '../core/paths.js';
import { navigate, refresh, signInURL } from '../core/router.js';
import { button } from './button.js';
import { icon } from './icons.js';

const lifetime = 8000;
const most = 3;

export const tray = h('div.toasts', { role: 'status', 'aria-label': 'Notifications', 'aria-atomic': false });
document.body.append(tray);

/**
 * Tells what happened, for a while.
 * @param {string} text
 * @param {{failure?: boolean, action?: {label: string, run: () => unknown}}} [options]
 */
export function toast(text, { failure, action } = {}) {
  const act = async () => {
    await action?.run();
    element.remove();
  };
  /** @type {HTMLElement} */
  const element = h('div.toast', { class: failure && 'failure' }, icon(failure ? 'alert' : 'check'), h('p', text),
    action && button(action.label, act, { kind: 'small' }),
    button('Dismiss', () => element.remove(), { icon: 'close', iconOnly: true, kind: 'quiet small' }));
  const expire = () => (element.matches(':hover, :focus-within') ? setTimeout(expire, lifetime) : element.remove());
  if (!failure) setTimeout(expire, lifetime);
  [...tray.querySelectorAll('.toast:not(.sending)')].at(-most)?.remove();
  tray.append(element);
}

/** @param {unknown} error */
export function toastError(error) {
  const signIn = { label: 'Sign in', run: () => navigate(signInURL()) };
  if (hasStatus(error, 401)) toast('You are not signed in.', { failure: true, action: signIn });
  else if (!isAbort(error)) toast(sentence(error), { failure: true });
}

/**
 * Tells of a write, and offers to take it back.
 * @param {string} text
 * @param {{transaction: string | null}} answer
 * @param {() => unknown} [afterUndo]
 */
export function toastUndo(text, { transaction }, afterUndo = refresh) {
  const run = async () => {
    await post(at(root, `@transactions/${transaction}/undo`));
    await afterUndo();
    toast('Undone');
  };
  toast(text, transaction ? { action: { label: 'Undo', run } } : {});
}
