// What a tab or a screen is given.

import { get, send } from '../core/api.js';
import { at, queryOf } from '../core/paths.js';
import { navigate } from '../core/router.js';
import { learnTypes, typeNamed } from '../core/types.js';

/** @import { Doc } from '../core/json.js' */

/**
 * @typedef {object} Context
 * @property {URLSearchParams} params the URL's query, kept current
 * @property {string[]} rest the URL's segments after the tab or screen
 * @property {AbortSignal} signal ends when something else is shown
 * @property {(params: import('../core/paths.js').Params, options?: {replace?: boolean}) => Promise<void>} setQuery
 * @property {(() => unknown) | null} onQuery if set, a change of the query alone calls it, and nothing is drawn anew
 * @property {import('../core/api.js').Request | null} request the one that gives what is on screen
 * @property {Doc[]} trail the objects that lead to what is on screen, for the tree to show
 * @property {string} [title] a screen's heading, if not that of its row
 * @property {HTMLElement} [crumb] what stands above that
 * @property {HTMLElement} actions a place in the heading for the main buttons
 */

/**
 * @typedef {object} Subject
 * @property {string} path
 * @property {Doc} object
 * @property {string} etag
 * @property {Doc} type
 * @property {Doc[]} addable the types that the caller can add to it
 * @property {Doc[]} parents those that the caller may see, from the root down
 * @property {(permission: string) => boolean} may
 */

/** @typedef {Context & Subject} ObjectContext */

/**
 * @param {import('../core/router.js').Route} route
 * @param {AbortSignal} signal
 * @returns {Context}
 */
export function newContext({ params, rest }, signal) {
  const actions = document.createElement('div');
  actions.className = 'row';
  const setQuery = /** @type {Context['setQuery']} */ (query, options) => navigate(location.pathname + queryOf(query), options);
  return { params, rest, signal, setQuery, onQuery: null, request: null, trail: [], actions };
}

/**
 * @param {string} path
 * @param {AbortSignal} signal
 * @returns {Promise<Subject>}
 */
export async function loadSubject(path, signal) {
  const [{ body: object, etag }, { permissions }, addable] = await Promise.all([
    send({ method: 'GET', url: at(path, '@json', { expand: 'parents' }), signal }),
    get(at(path, '@permissions'), { signal }),
    learnTypes(path, signal),
  ]);
  const parents = object._parents;
  delete object._parents;
  const may = (/** @type {string} */ permission) => permissions.includes(permission);
  return { path: object._path, object, etag, type: typeNamed(object._type), addable, parents, may };
}
