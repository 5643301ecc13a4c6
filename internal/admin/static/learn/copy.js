import { fill, h } from '../core/dom.js';
import { button } from '../ui/button.js';
import { dialog } from '../ui/dialog.js';
import { icon } from '../ui/icons.js';
import { toast } from '../ui/toast.js';

/**
 * Puts text on the clipboard. A page has none over plain HTTP, and then shows the text, selected.
 * @param {string} text
 * @param {string} [done]
 */
export async function copyText(text, done = 'Copied') {
  try {
    await navigator.clipboard.writeText(text);
    toast(done);
  } catch {
    const area = h('textarea.mono', { readonly: true, value: text, 'aria-label': 'Text to copy', onfocus: () => area.select() });
    await dialog({ title: 'Copy this', body: [h('p.muted', 'The browser keeps this page from the clipboard. Press Ctrl+C or ⌘C.'), area] });
  }
}

/**
 * Shows code with a button that copies it. The button tells of it itself, since a dialog covers toasts.
 * @param {string} what
 * @param {string} text
 */
export function copyable(what, text) {
  const code = h('pre.code', text);
  const copy = async () => {
    getSelection()?.selectAllChildren(code);
    await navigator.clipboard?.writeText(text).then(() => fill(action, icon('check')), () => {}); // else it is selected, at least
  };
  const action = button(`Copy ${what}`, copy, { icon: 'copy', iconOnly: true, kind: 'quiet small' });
  return h('div.copyable', code, action);
}
