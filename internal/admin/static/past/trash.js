// The deletions that can still be undone.

import { del } from '../core/api.js';
import { h } from '../core/dom.js';
import { count, plural } from '../core/format.js';
import { at, nameOf, parentOf, readable, root } from '../core/paths.js';
import { refresh } from '../core/router.js';
import { isManager } from '../core/session.js';
import { button } from '../ui/button.js';
import { dialog } from '../ui/dialog.js';
import { empty } from '../ui/states.js';
import { toast } from '../ui/toast.js';
import { byline, changeList, mark } from './changes.js';
import { liveList } from './live-list.js';
import { mayAtRoot } from './transactions.js';
import { undo } from './undo.js';

/** @import { Doc } from '../core/json.js' */

/** @param {import('./transactions.js').Place} context */
export default function trash(context) {
  const { path = root, may = mayAtRoot } = context;
  return liveList(context, path, '@trash', (deletions, older) => (deletions.length
    ? [h('ol.commits', deletions.map((deletion) => deletionRow(deletion, may('add')))), older]
    : empty('trash', 'The trash is empty', 'What is deleted waits here, and can be restored for as long as the server keeps its history.')));
}

/** @type {(deletion: Doc, mayRestore: boolean) => HTMLElement} */
function deletionRow(deletion, mayRestore) {
  const name = nameOf(deletion.path);
  const restore = button('Restore', () => undo(deletion, { done: `Restored ${name}`, asks: false }), { icon: 'undo', kind: 'small' });
  restore.ariaLabel = `Restore ${name}`;
  return h('li.commit', mark('delete'),
    h('div.grow',
      h('div', h('strong', name), deletion.count > 1 && ` and ${count(deletion.count - 1)} more`, h('span.muted', ` in ${readable(parentOf(deletion.path))}`)),
      byline(deletion)),
    mayRestore && restore,
    isManager() && button(`Erase ${name} for good`, () => erase(deletion), { icon: 'trash', iconOnly: true, kind: 'quiet small' }));
}

/** @param {Doc} deletion */
async function erase(deletion) {
  const erased = await dialog({
    title: `Erase ${plural(deletion.count, 'object')} for good?`,
    body: [h('p', 'All that this transaction deleted is erased, with every earlier version. This cannot be undone.'), changeList(deletion)],
    action: 'Erase',
    danger: true,
    submit: () => del(at(root, `@trash/${deletion.transaction}`)),
  });
  if (!erased) return;
  await refresh();
  toast('Erased');
}
