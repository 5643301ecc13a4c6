import { fill, h } from '../core/dom.js';
import { count } from '../core/format.js';
import { clone } from '../core/json.js';
import { button } from '../ui/button.js';
import { focusIn, slotField } from './controls.js';
import { itemMaker, removeButton } from './members.js';
import { initialFields, itemsOf, kindOf } from './schema.js';
import { slotIn } from './slot.js';

/** @import { Slot } from './slot.js' */

/** So many elements are drawn at a time, which keeps a form with a long list quick. */
const batch = 100;

/** @type {(schema: import('./schema.js').Schema, neighbour: any) => any} */
function newElement(schema, neighbour) {
  if (schema.default !== undefined) return clone(schema.default);
  const kind = kindOf(schema, neighbour === undefined && kindOf(schema) === 'json' ? '' : neighbour);
  const starts = { text: '', flag: false, list: [], group: initialFields(schema), number: kindOf(schema) === 'number' ? null : 0 };
  return /** @type {import('../core/json.js').Doc} */ (starts)[kind] ?? null;
}

/** @param {Slot} slot */
export function listControl(slot) {
  const element = h('div.list');
  const list = () => /** @type {any[]} */ (slot.get() ?? []);
  let shown = batch;
  /** @type {(next: any[], focus: number) => void} */
  const change = (next, focus) => {
    slot.set(next);
    shown = Math.max(shown, focus + 1);
    draw();
    focusIn(element.children[Math.min(focus, element.children.length - 1)]);
  };
  const append = (/** @type {any} */ value) => change([...list(), value], list().length);
  /** @type {(value: any, i: number) => HTMLElement} */
  const row = (value, i) => {
    const label = `${slot.label} ${i + 1}`;
    const raise = () => change(list().toSpliced(i - 1, 2, list()[i], list()[i - 1]), i - 1);
    return h('div.box-row',
      slotField(slotIn(slot, i, { label, schema: itemsOf(slot.schema, i), required: false, stays: true }), { bare: true }),
      button(`Move ${label} up`, raise, { icon: 'up', iconOnly: true, kind: 'quiet small', disabled: i === 0 }),
      removeButton(label, () => change(list().toSpliced(i, 1), i)));
  };
  const adder = () => {
    const schema = itemsOf(slot.schema, list().length);
    const label = `Add to ${slot.label}`;
    if (schema['x-types']) return itemMaker(label, schema['x-types'], append);
    return button(label, () => append(newElement(schema, list().at(-1))), { icon: 'plus', kind: 'small' });
  };
  const showMore = () => {
    shown += batch;
    draw();
    focusIn(element.children[shown - batch]);
  };
  const draw = () => fill(element, list().slice(0, shown).map(row),
    h('div.row', list().length > shown && button(`Show more of ${count(list().length)}`, showMore, { kind: 'small' }), adder()));
  draw();
  return element;
}
