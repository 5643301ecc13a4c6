import { h } from '../core/dom.js';
import { dialog } from '../ui/dialog.js';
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
