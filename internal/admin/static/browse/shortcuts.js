import { actionsOn, pasteInto } from '../organise/actions.js';
import { toastError } from '../ui/toast.js';

/** @type {Record<string, string>} */
const actionKeys = { 'Mod+x': 'Cut', 'Mod+c': 'Copy', F2: 'Rename', Delete: 'Delete' };

/**
 * Gives a listing the keys of a file manager.
 * @param {import('../shell/context.js').ObjectContext} context
 * @param {import('./selection.js').Selection} selection
 * @param {HTMLElement} search
 */
export function listenForKeys(context, selection, search) {
  const clear = () => selection.set(selection.items, false);
  /** @type {(key: string) => (() => unknown) | undefined} */
  const actionOf = (key) => {
    if (key === '/') return () => search.focus();
    if (key === 'Mod+v') return pasteInto(context);
    if (!selection.items.length || getSelection()?.toString()) return undefined;
    return key === 'Escape' ? clear : actionsOn(selection.items, context, clear).find(({ label }) => label === actionKeys[key])?.action;
  };
  addEventListener('keydown', (event) => {
    const isTyping = event.target instanceof Element && event.target.matches('input:not([type=checkbox]), select, textarea');
    if (isTyping || event.repeat || document.querySelector('dialog[open], :popover-open')) return;
    const action = actionOf((event.ctrlKey || event.metaKey ? 'Mod+' : '') + event.key);
    if (!action) return;
    event.preventDefault();
    Promise.resolve().then(action).catch(toastError);
  }, { signal: context.signal });
}
