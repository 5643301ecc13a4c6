// The fields of a type, or of a group in it, as rows that unfold.

import { fill, h, keepingFocus } from '../core/dom.js';
import { keysOf, newDoc } from '../core/json.js';
import { button } from '../ui/button.js';
import { checkbox, select } from '../ui/field.js';
import { menuButton } from '../ui/menu.js';
import { nameInput } from './controls.js';
import { addField, include, moveField, renameField } from './draft.js';
import { fieldKindOf, fieldKinds, schemaOfKind } from './field-kinds.js';
import { fieldOptions } from './field-options.js';

/** @import { Doc } from '../core/json.js' */

/** The kinds that are of no use until more is said. */
const needsOptions = ['choice', 'group', 'item', 'items', 'attached'];

/** Its element sends 'input' after each change of the definition. */
export class FieldList {
  element = h('div.stack.field-list');
  /** @type {Set<string>} */
  unfolded = new Set();

  /**
   * @param {Doc} definition
   * @param {string[]} typeNames
   * @param {{schema: Doc, prefix: () => string}} [nested]
   */
  constructor(definition, typeNames, nested) {
    this.definition = definition;
    this.typeNames = typeNames;
    this.nested = nested;
    this.draw();
  }

  get group() {
    return this.nested?.schema ?? this.definition.schema ?? newDoc();
  }

  get prefix() {
    return this.nested?.prefix() ?? '';
  }

  get names() {
    return keysOf(this.group.properties ?? newDoc());
  }

  draw() {
    const kinds = fieldKinds.filter(({ id }) => !(this.nested && id === 'attached'));
    const add = menuButton(this.nested ? 'New field in the group' : 'New field', () => kinds.map(({ id, title }) => ({ label: title, action: () => this.add(id) })),
      { icon: 'plus' });
    const rows = this.names.map((name) => this.row(name, kinds));
    const none = !this.nested && h('p.muted', 'Each field that you add gets its place in the form, and a column in lists.');
    keepingFocus(this.element, () => fill(this.element, rows.length ? h('ul.field-rows', rows) : none, h('div.row', add)));
  }

  /** @param {() => unknown} edit */
  change(edit) {
    edit();
    this.draw();
    this.element.dispatchEvent(new Event('input', { bubbles: true }));
  }

  /** @param {string} id */
  add(id) {
    let name = 'field';
    for (let n = 2; this.names.includes(name); n++) name = `field${n}`;
    if (needsOptions.includes(id)) this.unfolded.add(name);
    this.change(() => addField(this.nested?.schema ?? (this.definition.schema ??= newDoc()), name, schemaOfKind({}, id)));
    const input = /** @type {HTMLInputElement} */ (this.element.querySelector(':scope > ul > :last-child input'));
    input.focus();
    input.select();
  }

  /** @type {(first: string, kinds: typeof fieldKinds) => HTMLElement} */
  row(first, kinds) {
    let name = first;
    const options = h('div.field-options.stack');
    const input = nameInput({ value: name, class: 'mono', 'aria-label': 'Field name' });
    const element = h('div', { role: 'group', 'aria-label': `Field ${name}` });
    const unfold = button('Options', () => {
      if (!this.unfolded.delete(name)) this.unfolded.add(name);
      drawOptions();
    }, { icon: 'right', iconOnly: true, kind: 'quiet small unfold' });
    const drawOptions = () => {
      unfold.ariaExpanded = String(this.unfolded.has(name));
      fill(options, this.unfolded.has(name) && this.options(() => name));
    };
    input.addEventListener('input', () => input.setCustomValidity(this.faultOf(input.value.trim(), name)));
    input.addEventListener('keydown', (event) => event.key === 'Enter' && (event.preventDefault(), unfold.focus()));
    input.addEventListener('change', () => {
      if (!input.validity.valid) return;
      const next = input.value.trim();
      if (this.unfolded.delete(name)) this.unfolded.add(next);
      renameField(this.definition, this.group, this.prefix, name, next);
      name = next;
      element.ariaLabel = `Field ${name}`;
      input.dispatchEvent(new Event('input', { bubbles: true }));
    });
    const oninput = (/** @type {any} */ { target }) => include(this.group, 'required', name, target.checked);
    drawOptions();
    fill(element, h('div.field-row', unfold, input, this.kindSelect(() => name, kinds, drawOptions),
      checkbox('Required', { checked: Boolean(this.group.required?.includes(name)), oninput }),
      menuButton('Move or remove', () => this.menu(name), { icon: 'more', iconOnly: true, kind: 'quiet small' })), options);
    return h('li', element);
  }

  /** @type {(next: string, name: string) => string} */
  faultOf(next, name) {
    if (next === name) return '';
    if (!next) return 'Give the field a name.';
    if (this.names.includes(next)) return 'Another field has this name.';
    return !this.nested && next.startsWith('_') ? 'Names that start with _ are the server’s.' : '';
  }

  /** @type {(name: () => string, kinds: typeof fieldKinds, drawOptions: () => void) => HTMLElement} */
  kindSelect(name, kinds, drawOptions) {
    const original = this.group.properties[name()];
    const value = fieldKindOf(original)?.id ?? '';
    /** @type {[string, string][]} */
    const offered = kinds.map(({ id, title }) => [id, title]);
    const control = select(value ? offered : [['', 'Custom'], ...offered], { value, 'aria-label': 'Kind' });
    control.addEventListener('input', () => {
      const { properties } = this.group;
      properties[name()] = control.value === value ? original : schemaOfKind(properties[name()], control.value);
      if (needsOptions.includes(control.value)) this.unfolded.add(name());
      drawOptions();
    });
    return control;
  }

  /** @type {(name: () => string) => import('../core/dom.js').Leaf[]} the field can be renamed while they are shown */
  options(name) {
    const { definition, typeNames } = this;
    const schema = this.group.properties[name()];
    const path = () => this.prefix + name();
    return [
      fieldKindOf(schema)?.id === 'group' && new FieldList(definition, typeNames, { schema, prefix: () => `${path()}.` }).element,
      fieldOptions({ definition, schema, path, isNested: Boolean(this.nested), typeNames }),
    ];
  }

  /** @type {(name: string) => import('../ui/menu.js').MenuItems} */
  menu(name) {
    const move = (/** @type {number} */ steps) => () => this.change(() => moveField(this.group, name, steps));
    return [
      name !== this.names[0] && { label: 'Move up', icon: 'up', action: move(-1) },
      name !== this.names.at(-1) && { label: 'Move down', icon: 'down', action: move(1) },
      'line',
      { label: 'Remove', icon: 'trash', danger: true, action: () => this.change(() => renameField(this.definition, this.group, this.prefix, name)) },
    ];
  }
}
