import { ownHeaders } from '../core/api.js';
import { fill, h } from '../core/dom.js';
import { bytes } from '../core/format.js';
import { at } from '../core/paths.js';
import { refresh } from '../core/router.js';
import { withAbout } from '../edit/about.js';
import { button } from '../ui/button.js';
import { icon } from '../ui/icons.js';
import { empty } from '../ui/states.js';
import { toastUndo } from '../ui/toast.js';
import { acceptDrops } from './drop.js';
import { chooseFiles, sendWithProgress } from './upload.js';

/** @import { ObjectContext } from '../shell/context.js' */

const longestText = 64 << 10;

const noPreview = () => empty('file', 'No preview for this file', 'Download it to open it.');

/** @param {ObjectContext} context */
export default async function fileTab(context) {
  const { object, etag, signal } = context;
  const url = at(context.path, '@file');
  const replace = async (/** @type {File[]} */ [file]) => {
    if (!file) return;
    const answer = await sendWithProgress(`Uploading “${file.name}”`, { method: 'PUT', url, body: file, headers: { 'If-Match': etag } });
    await refresh();
    toastUndo(`Replaced “${object._name}”`, answer);
  };
  const editable = context.may('edit');
  context.request = { method: 'GET', url };
  fill(context.actions, editable && button('Replace', async () => replace(await chooseFiles()), { icon: 'upload' }),
    h('a.button.primary', { href: url, download: object._name }, icon('download'), 'Download'));
  const about = h('p.help', `${bytes(object.size ?? 0)} · ${object.contentType ?? 'unknown kind'}`);
  return [withAbout(object, await preview(url, context), about), editable && acceptDrops('Drop to replace this file', replace, signal)];
}

/** @type {(url: string, context: ObjectContext) => Promise<HTMLElement>} */
async function preview(url, { object: { contentType = '', size, _name }, signal }) {
  if (!size) return empty('file', 'This file is empty', 'Replace it to give it content.');
  if (/^text\/|json|xml(?<!svg\+xml)\b/.test(contentType)) return textPreview(url, size, signal);
  const [, kind] = /^(image|audio|video)\//.exec(contentType) ?? [];
  if (!kind) return noPreview();
  // A browser shows the image that it last had for a URL without asking. The fragment makes it another.
  const src = `${url}#${Date.now()}`;
  const media = kind === 'image' ? h('img', { src, alt: _name }) : h(kind, { src, controls: true, preload: 'metadata' });
  const frame = h('div.preview', media);
  media.addEventListener('error', () => frame.replaceWith(noPreview()));
  return frame;
}

/** @type {(url: string, size: number, signal: AbortSignal) => Promise<HTMLElement>} */
async function textPreview(url, size, signal) {
  const response = await fetch(url, { headers: { ...ownHeaders, Range: `bytes=0-${longestText - 1}` }, cache: 'no-store', signal });
  return response.ok ? h('pre.code.text-preview', { tabindex: 0 }, await response.text(), size > longestText && '\n…') : noPreview();
}
