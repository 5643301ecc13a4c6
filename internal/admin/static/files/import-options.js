// The parameters of an import. What is left empty is detected.

import { fill, h, uniqueId } from '../core/dom.js';
import { fieldsOf, keysOf } from '../core/json.js';
import { titleOf } from '../core/types.js';
import { field, select } from '../ui/field.js';

/** @import { Doc } from '../core/json.js' */

/** @type {[string, string]} */
const detect = ['', 'Detect'];

/** @type {Record<string, string>} */
const marks = { ',': 'comma', ';': 'semicolon', '\t': 'tab', '|': 'bar', '.': 'point' };

/**
 * @param {import('../shell/context.js').ObjectContext} context
 * @param {() => unknown} onchange
 */
export function importOptions({ addable, type: container }, onchange) {
  const columns = h('datalist', { id: uniqueId() });
  const types = addable.map((type) => /** @type {[string, string]} */ ([type.name, titleOf(type)]));
  /** @type {Record<string, [string, HTMLInputElement | HTMLSelectElement]>} */
  const main = {
    type: ['Type', select([['', addable.length === 1 ? types[0][1] : 'As the file says, else Object'], ...(addable.length === 1 ? [] : types)])],
    name: ['Column that names them', h('input', { list: columns.id, placeholder: '_name, else their IDs', disabled: container.naming === 'id' })],
    mode: ['If one exists already', select([['', 'Stop'], ['upsert', 'Update it']])],
  };
  /** @type {typeof main} */
  const reading = {
    separator: ['Separator', select([detect, ['comma', 'Comma'], ['semicolon', 'Semicolon'], ['tab', 'Tab'], ['|', 'Bar']])],
    decimal: ['Decimal mark', select([detect, ['point', 'Point: 1,234.5'], ['comma', 'Comma: 1.234,5']])],
    dates: ['Dates', select([detect, ['dmy', 'Day first'], ['mdy', 'Month first'], ['ymd', 'Year first']])],
    timezone: ['Time zone', h('input', { placeholder: 'UTC' })],
    encoding: ['Encoding', h('input', { placeholder: 'Detect' })],
    header: ['Row of headings', h('input', { placeholder: 'Detect', inputmode: 'numeric' })],
    sheet: ['Sheet', h('input', { placeholder: 'Detect' })],
    field: ['Field for the point', h('input', { placeholder: 'Detect' })],
  };
  const grid = (/** @type {typeof main} */ group) => h('div.option-grid', Object.values(group).map(([label, control]) => field(label, control)));
  const detected = h('span.help');
  const details = h('details.reading', h('summary', 'How the file is read ', detected), grid(reading));
  return {
    element: h('div.stack', { onchange }, grid(main), details, columns),
    values: () => Object.fromEntries(Object.entries({ ...main, ...reading }).map(([name, [, control]]) => [name, control.value.trim()])),
    /** @param {string} name of the parameter that would settle a doubt */
    askFor(name) {
      details.open ||= name in reading;
      (reading[name] ?? main[name])?.[1].focus();
    },
    /** @param {Doc} trial the answer to a dry run */
    learn({ detected: found, preview }) {
      detected.textContent = Object.entries(found ?? {}).map(([name, value]) => `${name} ${marks[value] ?? value}`).join(' · ');
      fill(columns, [...new Set(preview.flatMap((/** @type {Doc} */ item) => keysOf(fieldsOf(item))))].map((value) => h('option', { value })));
    },
  };
}
