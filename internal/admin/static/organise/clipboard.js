// What has been cut or copied. It is kept for the browser's tab, so it outlasts a reload.

import { base } from '../core/paths.js';

/** @import { Doc } from '../core/json.js' */
/** @typedef {{mode: 'cut' | 'copy', items: Doc[]}} Held */

const key = `objserver.clipboard${base}`;

/** Sends 'change'. */
export const clipboard = new EventTarget();

/** @type {Held | null} */
let kept = JSON.parse(sessionStorage.getItem(key) ?? 'null');

export const held = () => kept;

/** @param {Held | null} next */
export function hold(next) {
  kept = next && { mode: next.mode, items: next.items.map(({ _path, _name, _type }) => ({ _path, _name, _type })) };
  sessionStorage.setItem(key, JSON.stringify(kept));
  clipboard.dispatchEvent(new Event('change'));
}

/** @param {string} path */
export const isCut = (path) => kept?.mode === 'cut' && kept.items.some(({ _path }) => _path === path);
