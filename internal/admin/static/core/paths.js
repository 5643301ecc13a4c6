// A path is what the server gives as `_path`: percent-encoded, with the base path in it.

/** @typedef {URLSearchParams | Record<string, string | number | boolean | null | undefined>} Params */

export const base = document.documentElement.dataset.base ?? '';
export const root = `${base}/`;

/** @param {Params} [params] those that are null or empty are left out */
export function queryOf(params = {}) {
  const pairs = params instanceof URLSearchParams ? [...params] : Object.entries(params).filter(([, value]) => value != null && value !== '');
  const encode = (/** @type {unknown} */ text) => encodeURIComponent(String(text)).replace(/%(2C|3A)/g, decodeURIComponent);
  return pairs.length ? `?${pairs.map((pair) => pair.map(encode).join('=')).join('&')}` : '';
}

/**
 * Returns a URL of the API, as in at(path, '@items', { size: 5 }).
 * @param {string} path
 * @param {string} [view] already encoded
 * @param {Params} [params]
 */
export const at = (path, view = '', params) => (view ? `${path.replace(/\/$/, '')}/${view}` : path) + queryOf(params);

/** @param {string} segment */
export function decode(segment) {
  try {
    return decodeURIComponent(segment);
  } catch {
    return segment; // the server will say what is wrong with it
  }
}

/** @param {string} path */
export const namesOf = (path) => path.slice(base.length).split('/').filter(Boolean).map(decode);

/** @param {string[]} names */
export const pathOf = (names) => root + names.map(encodeURIComponent).join('/');

/** @type {(path: string, name: string) => string} */
export const childOf = (path, name) => at(path, encodeURIComponent(name));

/** @param {string} path */
export const parentOf = (path) => pathOf(namesOf(path).slice(0, -1));

/** @param {string} path */
export const isRoot = (path) => namesOf(path).length === 0;

/**
 * Returns a path as people read it.
 * @param {string} path
 */
export const readable = (path) => `/${namesOf(path).join('/')}`;

/** @type {(a: string, b: string) => boolean} */
export const samePath = (a, b) => readable(a) === readable(b);

/** @param {string} path */
export const nameOf = (path) => namesOf(path).at(-1) ?? 'Root';

/**
 * Returns the UI's URL for an object's tab. With the root, a tab can also be a screen, such as 'users/ann'.
 * @param {string} path
 * @param {string} [tab] without its @, and already encoded
 * @param {Params} [params]
 */
export const href = (path, tab = '', params) => at(`${base}/@admin${path.slice(base.length)}`, tab && `@${tab}`, params);
