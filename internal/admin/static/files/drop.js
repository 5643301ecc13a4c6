import { h } from '../core/dom.js';
import { icon } from '../ui/icons.js';
import { toastError } from '../ui/toast.js';

/**
 * Lets files be dropped anywhere in the window, until the signal ends.
 * @param {string} invitation
 * @param {(files: File[]) => unknown} take
 * @param {AbortSignal} signal
 * @returns {HTMLElement} what shows while they are held over it
 */
export function acceptDrops(invitation, take, signal) {
  const veil = h('div.drop-veil', { hidden: true }, h('div.state', h('div.state-icon', icon('upload')), h('h2', invitation)));
  /** @type {(name: 'dragover' | 'dragleave' | 'drop', handle: (event: DragEvent, carried: DataTransfer) => void) => void} */
  const on = (name, handle) => addEventListener(name, (event) => {
    if (!event.dataTransfer?.types.includes('Files')) return;
    event.preventDefault();
    handle(event, event.dataTransfer);
  }, { signal });
  on('dragover', () => (veil.hidden = false));
  on('dragleave', ({ relatedTarget }) => (veil.hidden = !relatedTarget));
  on('drop', (_, { files, items }) => {
    const dropped = [...files];
    veil.hidden = true;
    if ([...items].some((item) => item.webkitGetAsEntry()?.isDirectory)) toastError('a folder cannot be uploaded; drop the files that are in it');
    else Promise.resolve().then(() => take(dropped)).catch(toastError);
  });
  return veil;
}
