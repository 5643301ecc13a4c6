import { hasStatus, post } from '../core/api.js';
import { h } from '../core/dom.js';
import { plural, sentence } from '../core/format.js';
import { at, isRoot, root } from '../core/paths.js';
import { refresh } from '../core/router.js';
import { dialog } from '../ui/dialog.js';
import { notice } from '../ui/states.js';
import { toastUndo } from '../ui/toast.js';
import { changeList } from './changes.js';

/** @import { Doc } from '../core/json.js' */

/** @type {Record<string, string>} what it takes to reverse each action */
const needs = { create: 'delete', update: 'edit', move: 'edit', delete: 'add' };

/** @type {(commit: Doc, may: (permission: string) => boolean) => boolean} */
export const mayUndo = ({ changes }, may) =>
  changes.every((/** @type {Doc} */ { action, path }) => may(needs[action]) && !(action === 'create' && isRoot(path)));

/**
 * Reverses a commit. It is tried first, since a list shows only the part of it that is in one subtree.
 * @param {Doc} commit
 * @param {{done: string, asks: boolean}} options without asks, it asks only if the commit holds more than was listed
 */
export async function undo(commit, { done, asks }) {
  const run = (/** @type {true | null} */ dry) => post(at(root, `@transactions/${commit.transaction}/undo`, { dry_run: dry }));
  const trial = await run(true).catch(explainRefusal);
  if (!trial) return;
  const { undone } = trial.body;
  const body = [h('p.muted', `This takes back ${plural(undone.count, 'change')}, as a new transaction that can itself be undone.`), changeList(undone)];
  const answer = await (asks || undone.count > commit.count
    ? dialog({ title: 'Undo this transaction?', body, action: 'Undo transaction', submit: () => run(null) })
    : run(null));
  if (!answer) return;
  await refresh();
  toastUndo(done, answer);
}

/** @param {any} error */
async function explainRefusal(error) {
  if (!hasStatus(error, 409, 403)) throw error;
  const advice = error.code === 'overtaken' && h('p.muted', 'Undo the later transactions first, or restore a version from the object’s history.');
  await dialog({ title: 'This cannot be undone', body: [notice('warning', sentence(error)), advice] });
  return undefined;
}
