import { fieldsIn } from '../browse/columns.js';
import { h } from '../core/dom.js';
import { sentence } from '../core/format.js';
import { titleOf, typeNamed } from '../core/types.js';
import { valueText } from '../form/values.js';
import { table } from '../ui/table.js';

/** @import { Doc } from '../core/json.js' */

/** @type {(items: Doc[], context: import('../shell/context.js').ObjectContext) => HTMLElement | false} */
export function previewTable(items, context) {
  const filled = fieldsIn(items, context).filter(({ key }) => items.some((item) => item[key] !== undefined));
  return items.length > 0 && table('Preview', [
    { title: 'Object', cell: (item) => (item._name === item._id ? h('span.muted', 'Its ID') : item._name) },
    { title: 'Type', cell: (item) => h('span.badge', titleOf(typeNamed(item._type))) },
    ...filled.map(({ key, label, schema, kind }) => ({
      title: label, kind: kind === 'number' ? kind : undefined, cell: (/** @type {Doc} */ item) => valueText(item[key], schema),
    })),
  ], items);
}

/** @param {Doc[]} faults */
export const faultsTable = (faults) => table('Errors by row', [
  { title: 'Row', cell: ({ row }) => row },
  { title: 'Column', cell: ({ column, pointer }) => column ?? pointer?.slice(1) },
  { title: 'What is wrong', cell: ({ detail }) => sentence(detail), kind: 'wrap' },
], faults);
