// Reads an attached object that may not be there yet.

import { get, hasStatus } from '../core/api.js';
import { stringify } from '../core/json.js';
import { at } from '../core/paths.js';
import { readStored } from './save.js';

/** @import { ObjectContext } from '../shell/context.js' */

/** @type {(context: ObjectContext, url: string) => Promise<import('./save.js').Stored | null>} */
export async function readAttached(context, url) {
  if (await isKnownAbsent(context)) return null;
  return readStored(url, context.signal).catch((error) => (hasStatus(error, 404) ? null : Promise.reject(error)));
}

/**
 * An object does not tell what is attached to it, but its container's export does. Where the caller
 * can ask that, an empty field leaves no 404 in the console or in the server's error log.
 * @param {ObjectContext} context
 */
async function isKnownAbsent({ object, parents, rest, signal }) {
  const container = parents.find(({ _id }) => _id === object._pid);
  if (!container || /[.,]/.test(rest[0])) return false; // `fields` cannot name such a key
  const query = { format: 'json', depth: 1, where: stringify({ _id: object._id }), fields: rest[0] };
  const [owner] = await get(at(container._path, '@export', query), { signal }).catch(() => []);
  return owner !== undefined && rest.reduce((holder, name) => holder?.[name], owner) === undefined;
}
