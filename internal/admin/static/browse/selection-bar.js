import { h } from '../core/dom.js';
import { count } from '../core/format.js';
import { actionsOn, mostAtOnce } from '../organise/actions.js';
import { button } from '../ui/button.js';
import { readAll } from './listing.js';

/**
 * @param {import('../shell/context.js').ObjectContext} context
 * @param {import('./selection.js').Selection} selection
 * @param {import('./listing.js').Listing} listing
 */
export function selectionBar(context, selection, { total, query }) {
  const { items } = selection;
  const selectAll = async () => selection.set(await readAll(context.path, query), true);
  const actions = actionsOn(items, context, () => selection.set(items, false));
  return h('div.selection-bar', { role: 'group', 'aria-label': 'Selection' },
    button('Select none', () => selection.set(items, false), { icon: 'close', iconOnly: true, kind: 'quiet small' }),
    h('strong', `${count(items.length)} selected`),
    items.length < total && total <= mostAtOnce && button(`Select all ${count(total)}`, selectAll, { kind: 'quiet small link' }),
    h('span.grow'),
    h('div.row', actions.map(({ label, icon, action, danger }) => button(label, action, { icon, kind: danger ? 'small danger' : 'small' }))));
}
