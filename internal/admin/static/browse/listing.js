// Reads a page of a listing.

import { get, send } from '../core/api.js';
import { learnTypesOf } from '../core/types.js';
import { changed, listURL } from './query.js';

/** @import { Doc } from '../core/json.js' */

/**
 * @typedef {object} Listing
 * @property {Doc[]} items
 * @property {number} page
 * @property {number} size
 * @property {number} pages
 * @property {number} total
 * @property {string} etag
 * @property {URLSearchParams} query the one that was answered
 * @property {boolean} byName it is of names that contain the search, since no word matched
 */

/** @type {(path: string, query: URLSearchParams, signal: AbortSignal) => Promise<Listing>} */
async function readListing(path, query, signal) {
  const { body, etag } = await send({ method: 'GET', url: listURL(path, query), signal });
  const words = query.get('q');
  if (body.total === 0 && words) {
    const loose = changed(query, { q: null, page: query.get('page') });
    loose.append('where._name:contains', words);
    return { ...(await readListing(path, loose, signal)), byName: true };
  }
  await learnTypesOf(body.items, signal);
  return { ...body, etag, query, byName: false };
}

/** Reads a container's pages, and can have the next one ready before it is asked for. */
export class Pages {
  /** @type {{url: string, listing: Promise<Listing | undefined>} | undefined} */
  #ahead;

  /**
   * @param {string} path
   * @param {AbortSignal} signal
   */
  constructor(path, signal) {
    this.path = path;
    this.signal = signal;
  }

  /** @type {(query: URLSearchParams, signal: AbortSignal) => Promise<Listing>} */
  async read(query, signal) {
    const ahead = this.#ahead;
    this.#ahead = undefined; // any other read may be because the tree has changed
    const ready = ahead?.url === listURL(this.path, query) && (await ahead.listing);
    signal.throwIfAborted();
    return ready || readListing(this.path, query, AbortSignal.any([signal, this.signal]));
  }

  /** @param {URLSearchParams} query */
  expect(query) {
    const url = listURL(this.path, query);
    if (url !== this.#ahead?.url) this.#ahead = { url, listing: readListing(this.path, query, this.signal).catch(() => undefined) };
  }
}

/** @type {(path: string, query: URLSearchParams) => Promise<Doc[]>} every match, with the server's keys alone */
export async function readAll(path, query) {
  const all = [];
  for (let next = listURL(path, query, { sort: null, size: 1000, fields: '_type', count: 'false' }); next;) {
    const page = await get(next);
    all.push(...page.items);
    next = page.next;
  }
  await learnTypesOf(all);
  return all;
}
