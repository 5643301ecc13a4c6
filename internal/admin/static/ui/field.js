import { h, uniqueId } from '../core/dom.js';

/**
 * Puts a label and help round an input, a select or a text area.
 * @param {string} label
 * @param {HTMLElement} control
 * @param {string} [help]
 */
export function field(label, control, help) {
  control.id ||= uniqueId();
  const note = help && h('p.help', { id: uniqueId() }, help);
  if (note) control.setAttribute('aria-describedby', note.id);
  return h('div.field', h('label', { for: control.id }, label), control, note);
}

/**
 * @param {import('../core/dom.js').Child} label
 * @param {import('../core/dom.js').Props} [props] the input's
 */
export const checkbox = (label, props) => h('label.check', h('input', { type: 'checkbox', ...props }), label);

/**
 * @param {(string | [value: string, label: string])[]} options
 * @param {import('../core/dom.js').Props} [props]
 */
export function select(options, props = {}) {
  const pairs = options.map((option) => (Array.isArray(option) ? option : [option, option]));
  return h('select', props, pairs.map(([value, label]) => h('option', { value }, label)));
}
