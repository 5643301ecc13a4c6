import { hasStatus, send } from '../core/api.js';
import { fieldsOf } from '../core/json.js';
import { at } from '../core/paths.js';
import { refresh } from '../core/router.js';
import { schemaOf } from '../form/schema.js';
import { toastUndo } from '../ui/toast.js';
import { reconcile } from './conflict.js';

/** @import { Doc } from '../core/json.js' */
/** @typedef {{object: Doc, etag: string}} Stored */

/**
 * Reads an object or an attached one, never a file's bytes.
 * @param {string} path
 * @param {AbortSignal} [signal]
 * @returns {Promise<Stored>}
 */
export async function readStored(path, signal) {
  const { body, etag } = await send({ method: 'GET', url: path.includes('/@fields/') ? path : at(path, '@json'), signal });
  return { object: body, etag };
}

/** @type {(stored: Stored, fields: Doc) => import('../core/api.js').Request} */
const replacement = ({ object, etag }, fields) => ({ method: 'PUT', url: object._path, body: fields, headers: { 'If-Match': etag } });

/** @type {(stored: Stored, type: Doc) => Pick<import('./editor.js').EditorOptions, 'type' | 'fields' | 'save' | 'requestOf'>} */
export const editing = (stored, type) => ({
  type, fields: fieldsOf(stored.object), save: (fields) => saveFields(stored, type, fields), requestOf: (fields) => replacement(stored, fields),
});

/**
 * Replaces an object's fields, if it is still as it was read. Otherwise the changes of both are joined first.
 * @param {Stored} stored
 * @param {Doc} type
 * @param {Doc} fields
 * @returns {Promise<(() => Promise<void>) | undefined>} as an editor expects
 */
async function saveFields({ object, etag }, type, fields) {
  try {
    const answer = await send(replacement({ object, etag }, fields));
    return () => refresh().then(() => toastUndo('Saved', answer));
  } catch (error) {
    if (!hasStatus(error, 412, 404)) throw error;
  }
  const latest = await readStored(object._path).catch((error) => {
    throw hasStatus(error, 404) ? gone() : error;
  });
  if (latest.object._id !== object._id) throw gone();
  if (latest.etag === etag) throw new Error('the server refuses this version, though it is the latest; reload the page');
  const joined = await reconcile({ base: fieldsOf(object), theirs: fieldsOf(latest.object), mine: fields }, schemaOf(type));
  return joined && saveFields(latest, type, joined);
}

const gone = () => new Error('someone has deleted this object; restore it from the trash in another tab, then save again');
