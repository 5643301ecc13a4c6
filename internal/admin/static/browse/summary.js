import { h } from '../core/dom.js';
import { entriesOf, fieldsOf } from '../core/json.js';
import { labelOf, propertiesOf } from '../form/schema.js';
import { valueText } from '../form/values.js';

const most = 6;

/**
 * Shows a container's own first fields in a line above its children.
 * @param {import('../shell/context.js').ObjectContext} context
 */
export function summary({ object, type }) {
  const schemas = new Map(propertiesOf(type));
  const pairs = entriesOf(fieldsOf(object))
    .map(([name, value]) => [schemas.has(name) ? labelOf(name, schemas.get(name)) : name, valueText(value, schemas.get(name))])
    .filter(([, text]) => text);
  return pairs.length > 0 && h('dl.summary', pairs.slice(0, most).map(([label, text]) => h('div', h('dt', label), h('dd', text))));
}
