// Builds and shows filters. Each is one parameter of the API, such as where.age:gte=30.

import { fill, h } from '../core/dom.js';
import { dateTime } from '../core/format.js';
import { titleOf, typeNamed, types } from '../core/types.js';
import { localTime } from '../form/scalars.js';
import { choicesOf, itemsOf } from '../form/schema.js';
import { plainText } from '../form/values.js';
import { button } from '../ui/button.js';
import { field, select } from '../ui/field.js';
import { popoverButton } from '../ui/menu.js';
import { nameField } from './columns.js';

/** @import { ListField } from './columns.js' */
/** @typedef {(old: string[] | null, filter: string[] | null) => void} Apply */

/** @type {Record<string, string>} */
const wording = {
  eq: 'is', ne: 'is not', contains: 'contains', prefix: 'starts with', gt: 'is above', gte: 'is at least', lt: 'is below', lte: 'is at most',
  in: 'is one of', nin: 'is none of', all: 'has all of', size: 'has the length', exists: 'is set', absent: 'is not set',
};
/** @type {Record<string, Record<string, string>>} */
const ownWording = {
  list: { eq: 'includes', ne: 'lacks' },
  date: { gt: 'is after', gte: 'is on or after', lt: 'is before', lte: 'is on or before' },
  instant: { gt: 'is after', gte: 'is at or after', lt: 'is before', lte: 'is at or before' },
};
/** @type {Record<string, string>} */
const operatorsByKind = {
  text: 'contains eq ne prefix in', number: 'eq ne gt gte lt lte in', date: 'eq gt gte lt lte', instant: 'gte lt', flag: 'eq', choice: 'eq ne',
  list: 'eq ne all size', json: 'eq ne contains gt lt',
};

/** Stand-ins for the parameters that name no field. */
const typeField = { ...nameField, path: '@type', label: 'Type' };
const jsonField = { ...nameField, path: '@where', label: 'JSON filter' };

/** @type {(operator: string, kind: string) => string} */
const word = (operator, kind) => ownWording[kind]?.[operator] ?? wording[operator];

/** @type {(filter: string[], fields: ListField[]) => {subject: ListField, operator: string, value: string}} */
function readFilter([key, value], fields) {
  if (!key.startsWith('where.')) return { subject: key === 'type' ? typeField : jsonField, operator: 'eq', value };
  const [, path, operator = 'eq'] = /^where\.(.*?)(?::(eq|ne|gte?|lte?|n?in|all|size|exists|prefix|contains))?$/s.exec(key) ?? [];
  const subject = fields.find((each) => each.path === path) ?? { ...nameField, path, label: path, kind: 'json' };
  return operator === 'exists' ? { subject, operator: value === 'false' ? 'absent' : operator, value: '' } : { subject, operator, value };
}

/** @type {(path: string, operator: string, value: string) => string[]} */
export function writeFilter(path, operator, value) {
  if (path === typeField.path || path === jsonField.path) return [path.slice(1), value];
  if (operator === 'exists' || operator === 'absent') return [`where.${path}:exists`, String(operator === 'exists')];
  return [operator === 'eq' && !path.includes(':') ? `where.${path}` : `where.${path}:${operator}`, value];
}

/** @type {(subject: ListField, operator: string, value: string) => HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement | null} */
function valueControl(subject, operator, value) {
  if (operator === 'exists' || operator === 'absent') return null;
  if (subject === jsonField) return h('textarea.mono', { value, required: true, placeholder: '{"$or": [{"a": 1}, {"b": 2}]}' });
  const choices = choicesOf(subject.kind === 'list' ? itemsOf(subject.schema) : subject.schema);
  /** @type {[string, string][] | undefined} */
  let options = choices?.map((choice) => [plainText(choice.value), choice.label ?? plainText(choice.value)]);
  if (subject === typeField) options = [...types.values()].map((type) => [type.name, titleOf(type)]);
  if (subject.kind === 'flag') options = [['true', 'Yes'], ['false', 'No']];
  const chosen = options?.find(([each]) => each === value)?.[0];
  if (options && (operator === 'eq' || operator === 'ne')) return select(options, { value: chosen });
  if (subject.kind === 'instant') return h('input', { type: 'datetime-local', required: true, value: localTime(value).slice(0, 16) });
  const placeholder = ['in', 'nin', 'all'].includes(operator) ? 'Values, with commas between' : null;
  return h('input', { type: subject.kind === 'date' ? 'date' : 'text', required: true, value, placeholder });
}

/** @type {(fields: ListField[], old: string[] | null, apply: Apply) => HTMLElement} */
function filterForm(fields, old, apply) {
  const start = old ? readFilter(old, fields) : { subject: fields[0], operator: '', value: '' };
  const subjects = [...new Set([...fields.filter(({ key }) => key !== '_type'), typeField, jsonField, start.subject])];
  const chooser = select(subjects.map(({ path, label }) => [path, label]), { value: start.subject.path });
  const condition = select([]);
  const [conditionField, valueField] = [field('Condition', condition), h('div')];
  /** @type {ReturnType<typeof valueControl>} */
  let control = null;
  const subject = () => subjects[chooser.selectedIndex];
  const drawValue = (/** @type {string} */ value) => {
    control = valueControl(subject(), condition.value, value);
    fill(valueField, control && field('Value', control));
  };
  const drawCondition = (/** @type {string} */ chosen) => {
    const { kind, path } = subject();
    const presence = path.startsWith('_') ? [] : ['exists', 'absent'];
    const operators = new Set([...(operatorsByKind[kind]?.split(' ') ?? []), ...presence, chosen].filter(Boolean));
    fill(condition, [...operators].map((operator) => h('option', { value: operator, selected: operator === chosen }, word(operator, kind))));
    conditionField.hidden = path.startsWith('@');
    if (conditionField.hidden) condition.value = 'eq';
  };
  chooser.addEventListener('change', () => {
    drawCondition('');
    drawValue('');
  });
  condition.addEventListener('change', () => drawValue(control?.value ?? ''));
  drawCondition(start.operator);
  drawValue(start.value);
  const onsubmit = (/** @type {Event} */ event) => {
    event.preventDefault();
    form.hidePopover();
    const value = control?.type === 'datetime-local' ? new Date(control.value).toISOString() : (control?.value ?? '');
    apply(old, writeFilter(subject().path, condition.value, value));
  };
  /** @type {HTMLFormElement} */
  const form = h('form.filter-form', { onsubmit, 'aria-label': 'Filter' },
    field('Field', chooser), conditionField, valueField, h('button.button.primary', { type: 'submit' }, 'Apply'));
  return form;
}

/** @type {(fields: () => ListField[], apply: Apply) => HTMLElement} */
export const filterButton = (fields, apply) => popoverButton('Filter', () => filterForm(fields(), null, apply), { icon: 'filter' });

/** @type {(filter: string[], fields: ListField[], apply: Apply) => HTMLElement} */
export function filterChip(filter, fields, apply) {
  const { subject, operator, value } = readFilter(filter, fields);
  const shown = subject === typeField ? titleOf(typeNamed(value)) : subject.kind === 'instant' ? dateTime(value) : value;
  const label = subject === jsonField ? value : `${subject.label} ${word(operator, subject.kind)} ${shown}`.trim();
  return h('span.chip', popoverButton(label, () => filterForm(fields, filter, apply), { kind: 'quiet small' }),
    button(`Remove the filter ${label}`, () => apply(filter, null), { icon: 'close', iconOnly: true, kind: 'quiet small' }));
}
