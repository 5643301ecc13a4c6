import { href } from '../core/paths.js';
import { isContainer } from '../core/types.js';
import { segments } from '../ui/segments.js';
import transactions from './transactions.js';
import trash from './trash.js';
import versions from './versions.js';

/** @param {import('../shell/context.js').ObjectContext} context */
export default async function historyTab(context) {
  const parts = [
    { id: '', title: 'Versions', draw: versions },
    { id: 'transactions', title: 'Transactions', draw: transactions },
    ...(isContainer(context.type) && context.type.name !== 'Shared' ? [{ id: 'trash', title: 'Trash', draw: trash }] : []),
  ];
  const open = parts.find(({ id }) => id === context.rest[0]) ?? parts[0];
  const links = parts.map(({ id, title }) => ({ title, isOpen: id === open.id, href: href(context.path, id ? `history/${id}` : 'history') }));
  return [segments('Kinds of history', links), await open.draw(context)];
}
