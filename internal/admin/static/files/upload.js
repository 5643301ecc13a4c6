// Sends files with their progress in view. It goes on when another place is opened.

import { answerOf, ownHeaders, unreachable } from '../core/api.js';
import { h } from '../core/dom.js';
import { bytes, plural } from '../core/format.js';
import { isA } from '../core/types.js';
import { button } from '../ui/button.js';
import { icon } from '../ui/icons.js';
import { toastUndo, tray } from '../ui/toast.js';

/** @param {import('../shell/context.js').ObjectContext} context */
export const takesFiles = ({ addable }) => addable.some((type) => isA(type, 'File'));

/** @type {(props?: import('../core/dom.js').Props) => Promise<File[]>} */
export const chooseFiles = (props) => new Promise((resolve) => {
  const input = h('input', { type: 'file', ...props });
  input.onchange = input.oncancel = () => resolve([...(input.files ?? [])]);
  input.click();
});

/**
 * Like the API's send, but fetch tells nothing of an upload's progress.
 * @param {string} label
 * @param {import('../core/api.js').Request} request
 * @returns {Promise<import('../core/api.js').Answer>}
 */
export async function sendWithProgress(label, { method, url, body, headers }) {
  const request = new XMLHttpRequest();
  const bar = h('progress', { 'aria-label': label });
  const amount = h('small.muted', { 'aria-hidden': true });
  const cancel = button('Cancel', () => request.abort(), { kind: 'small' });
  const card = h('div.toast.sending', icon('upload'), h('div.grow', h('p', label), bar, amount), cancel);
  request.upload.onprogress = ({ loaded, total }) => {
    Object.assign(bar, { max: total, value: loaded });
    amount.textContent = `${bytes(loaded)} of ${bytes(total)}`;
    cancel.disabled = loaded === total; // it could no longer stop the commit
  };
  const holdOn = (/** @type {Event} */ event) => event.preventDefault();
  addEventListener('beforeunload', holdOn);
  tray.append(card);
  try {
    await new Promise((resolve, reject) => {
      request.onload = resolve;
      request.onerror = () => reject(unreachable());
      request.onabort = () => reject(new DOMException('The upload was cancelled.', 'AbortError'));
      request.open(method, url);
      for (const [name, value] of Object.entries({ ...ownHeaders, ...headers })) request.setRequestHeader(name, value);
      request.send(body);
    });
  } finally {
    card.remove();
    removeEventListener('beforeunload', holdOn);
  }
  return answerOf(request.status, request.responseText, (name) => request.getResponseHeader(name));
}

/**
 * Adds files to a container: all of them, or none.
 * @param {string} path
 * @param {File[]} files
 */
export async function upload(path, files) {
  if (!files.length) return;
  const body = new FormData();
  for (const file of files) body.append('file', file);
  const what = (/** @type {string} */ name) => (files.length === 1 ? `“${name}”` : plural(files.length, 'file'));
  const answer = await sendWithProgress(`Uploading ${what(files[0].name)}`, { method: 'POST', url: path, body });
  toastUndo(`Uploaded ${what(answer.body.items[0]._name)}`, answer);
}
