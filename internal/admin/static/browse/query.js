// A listing's query lives in the URL, under the API's own parameters and three more:
// scope=all for descendants, and the fields chosen as columns and as facets.

import { at } from '../core/paths.js';

export const defaultSize = 25;

/** @param {string} key */
export const isFilter = (key) => key === 'type' || key === 'where' || key.startsWith('where.');

/** @param {URLSearchParams} params */
export const isDeep = (params) => params.get('scope') === 'all';

/** @param {URLSearchParams} params */
export const isNarrowed = (params) => [...params.keys()].some((key) => key === 'q' || isFilter(key));

/** @type {(params: URLSearchParams, ...others: string[]) => URLSearchParams} what decides the matches, and some other keys */
export const matching = (params, ...others) =>
  new URLSearchParams([...params].filter(([key]) => key === 'q' || isFilter(key) || others.includes(key)));

/**
 * Returns a query with some parameters changed, or removed if empty. It starts at the first page again unless told otherwise.
 * @param {URLSearchParams} params
 * @param {Record<string, string | number | null>} changes
 */
export function changed(params, changes) {
  const next = new URLSearchParams(params);
  for (const [key, value] of Object.entries({ page: null, ...changes })) {
    if (value) next.set(key, String(value));
    else next.delete(key);
  }
  return next;
}

/** @type {(params: URLSearchParams, old: string[] | null, filter: string[] | null) => URLSearchParams} replaces, adds or removes one */
export function withFilter(params, old, filter) {
  const isGone = (/** @type {string[]} */ [key, value]) =>
    [old, filter].some((pair) => pair?.[0] === key && (pair[1] === value || !key.startsWith('where.')));
  return new URLSearchParams([...[...changed(params, {})].filter((pair) => !isGone(pair)), ...(filter ? [filter] : [])]);
}

/** @type {(path: string, params: URLSearchParams, extra?: Record<string, string | number | null>) => string} */
export function listURL(path, params, extra) {
  const query = extra ? changed(matching(params, 'sort'), extra) : matching(params, 'sort', 'page', 'size');
  return at(path, isDeep(params) ? '@search' : '@items', query);
}

/** @type {(name: string) => string} a key as a step of a field's path */
export const escapeKey = (name) => name.replace(/[\\.$]/g, '\\$&');

/** @type {(params: URLSearchParams, key: string) => string[] | undefined} */
export const listIn = (params, key) => params.get(key)?.split(',').filter(Boolean);
