// Reads and changes the grants that hold on an object.

import { get, put, send } from '../core/api.js';
import { entriesOf } from '../core/json.js';
import { at, isRoot, namesOf, parentOf, samePath } from '../core/paths.js';
import { refresh } from '../core/router.js';
import { isManager, loadSession } from '../core/session.js';
import { toastUndo } from '../ui/toast.js';

/** @import { Doc } from '../core/json.js' */
/** @import { ObjectContext } from '../shell/context.js' */
/** @typedef {{principal: string, roles: string[], path: string}} Grant */

/** @type {(sharing: Doc, path: string) => Grant[]} */
export const grantsIn = ({ grants }, path) => entriesOf(grants).map(([principal, roles]) => ({ principal, roles, path }));

/**
 * Returns the grants from above that hold on an object, nearest first.
 * @param {ObjectContext} context
 * @param {boolean} inherits
 * @returns {Promise<{grants: Grant[], isWhole: boolean}>} it is not whole if the caller may not read some
 */
export async function inheritedGrants({ path, parents, signal }, inherits) {
  const above = [];
  for (let step = path; !isRoot(step);) above.push((step = parentOf(step)));
  const sharings = await Promise.all(above.map(async (step) => {
    const isSeen = parents.some((parent) => samePath(parent._path, step));
    const mayShare = isManager() || (isSeen && (await get(at(step, '@permissions'), { signal })).permissions.includes('share'));
    return mayShare ? get(at(step, '@sharing'), { signal }) : undefined;
  }));
  const grants = [];
  let holds = inherits;
  for (const [i, sharing] of sharings.entries()) {
    if (!sharing && holds) return { grants, isWhole: false };
    if (!sharing) continue;
    const all = grantsIn(sharing, above[i]);
    const managers = all.filter(({ roles }) => roles.includes('Manager')).map((grant) => ({ ...grant, roles: ['Manager'] }));
    grants.push(...(holds ? all : namesOf(above[i]).length ? [] : managers));
    holds &&= sharing.inherit;
  }
  return { grants, isWhole: true };
}

/**
 * Applies one change to the newest sharing, so that what others changed meanwhile stays.
 * @param {string} path
 * @param {(sharing: Doc) => unknown} change
 * @param {string} done
 */
export async function changeSharing(path, change, done) {
  const { body, etag } = await send({ method: 'GET', url: at(path, '@sharing') });
  change(body);
  const answer = await put(at(path, '@sharing'), body, { headers: { 'If-Match': etag } });
  const redraw = () => loadSession().then(refresh); // the caller's own access may have changed
  await redraw();
  toastUndo(done, answer, redraw);
}
