// What can be said of one field beyond its name and its kind.

import { h } from '../core/dom.js';
import { pretty } from '../core/json.js';
import { readNumber } from '../form/scalars.js';
import { checkbox, field, select } from '../ui/field.js';
import { checklist } from './controls.js';
import { assign, include, indexOn, setGuard, setIndex } from './draft.js';
import { fieldKindOf } from './field-kinds.js';

/** @import { Doc } from '../core/json.js' */
/** @typedef {{definition: Doc, schema: Doc, path: () => string, isNested: boolean, typeNames: string[]}} FieldPlace */

const textKinds = ['text', 'long', 'email', 'url'];
const indexedKinds = ['text', 'email', 'url', 'integer', 'number', 'flag', 'choice', 'date', 'instant', 'texts'];

/** @type {(label: string, doc: Doc, key: string, help?: string) => HTMLElement} */
export function textOption(label, doc, key, help) {
  /** @type {HTMLInputElement} */
  const input = h('input', { value: doc[key] ?? '', autocomplete: 'off', oninput: () => assign(doc, key, input.value) });
  return field(label, input, help);
}

/** @type {(label: string, doc: Doc, key: string) => HTMLElement} */
function numberOption(label, doc, key) {
  const input = h('input', { value: String(doc[key] ?? ''), inputmode: 'decimal', autocomplete: 'off' });
  input.addEventListener('input', () => {
    const number = readNumber(input.value);
    input.setCustomValidity(number === undefined && input.value.trim() ? 'Enter a number.' : '');
    assign(doc, key, number);
  });
  return field(label, input);
}

/** @type {(label: string, options: [string, string][], value: string, choose: (value: string) => unknown) => HTMLElement} */
export function choiceOption(label, options, value, choose) {
  /** @type {HTMLSelectElement} */
  const control = select(options, { value, oninput: () => choose(control.value) });
  return field(label, control);
}

/** @type {(label: string, names: string[], chosen: string[], choose: (names: string[]) => unknown) => HTMLElement} */
export function typesOption(label, names, chosen, choose) {
  const { element, read } = checklist(label, names.map((name) => ({ name })), chosen, 'There are no other types yet.');
  element.addEventListener('input', () => choose(read()));
  element.classList.add('whole-width', 'side-by-side');
  return element;
}

/** @param {Doc} schema */
function choicesOption(schema) {
  const lines = h('textarea', { value: schema.enum.join('\n'), required: true, rows: 3 });
  lines.addEventListener('input', () => (schema.enum = [...new Set(lines.value.split('\n').map((line) => line.trim()).filter(Boolean))]));
  return h('div.whole-width', field('Choices', lines, 'One on each line.'));
}

/** @type {(place: FieldPlace, id: string) => import('../core/dom.js').Leaf[]} */
function rulesOf({ schema, typeNames }, id) {
  if (textKinds.includes(id)) return [textOption('Default', schema, 'default'), numberOption('Most characters', schema, 'maxLength')];
  const holder = id === 'items' ? schema.items : schema;
  switch (id) {
    case 'integer':
    case 'number': return [numberOption('Least', schema, 'minimum'), numberOption('Most', schema, 'maximum'), numberOption('Default', schema, 'default')];
    case 'choice': return [choicesOption(schema), textOption('Default', schema, 'default')];
    case 'flag': return [choiceOption('Default', [['', 'None'], ['true', 'Yes'], ['false', 'No']], String(schema.default ?? ''),
      (value) => assign(schema, 'default', value && value === 'true'))];
    case 'item':
    case 'items': return [typesOption('Types it can hold', typeNames, holder['x-types'], (names) => (holder['x-types'] = names))];
    case 'attached': return [choiceOption('Its type', [...new Set([...typeNames, schema['x-attached']])].map((name) => [name, name]), schema['x-attached'],
      (name) => (schema['x-attached'] = name))];
    case '': return [h('div.whole-width.field', h('pre.code.wrapped', pretty(schema)), h('p.help', 'The JSON view edits this.'))];
    default: return [];
  }
}

/** @param {FieldPlace} place */
function guardOptions({ definition, path }) {
  return ['read', 'write'].map((right) => {
    const input = h('input', { value: definition.permissions?.[path()]?.[right] ?? '', placeholder: 'None', autocomplete: 'off', autocapitalize: 'none' });
    input.addEventListener('input', () => setGuard(definition, path(), right, input.value.trim()));
    return field(`Permission to ${right}`, input);
  });
}

/** @param {FieldPlace} place */
export function fieldOptions(place) {
  const { definition, schema, path, isNested } = place;
  const id = fieldKindOf(schema)?.id ?? '';
  const index = indexOn(definition, path());
  const oninput = (/** @type {any} */ { target }) => include(definition, 'text', path(), target.checked);
  return h('div.options',
    typeof schema === 'object' && [textOption('Label', schema, 'title'), textOption('Help', schema, 'description')],
    rulesOf(place, id),
    indexedKinds.includes(id) && choiceOption('Index', [['', 'None'], ['index', 'For filtering and sorting'], ['unique', 'Unique among siblings']],
      index ? (index.unique ? 'unique' : 'index') : '', (how) => setIndex(definition, path(), how)),
    !isNested && h('div.options.whole-width', guardOptions(place)),
    [...textKinds, 'choice', 'texts'].includes(id)
      && h('div.whole-width', checkbox('Search finds its words', { checked: Boolean(definition.text?.includes(path())), oninput })));
}
