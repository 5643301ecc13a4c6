// The form for a new child, at /@add/TYPE.

import { Problem, send } from '../core/api.js';
import { h, uniqueId } from '../core/dom.js';
import { docOf, entriesOf } from '../core/json.js';
import { href } from '../core/paths.js';
import { navigate } from '../core/router.js';
import { titleOf } from '../core/types.js';
import { formSurface, jsonSurface } from '../form/form.js';
import { accessTo, initialFields, schemaOf } from '../form/schema.js';
import { button } from '../ui/button.js';
import { empty } from '../ui/states.js';
import { toastUndo } from '../ui/toast.js';
import { editor } from './editor.js';

/** @import { Doc } from '../core/json.js' */

/** @param {import('../shell/context.js').ObjectContext} context */
export default function addTab(context) {
  const { path, may } = context;
  const type = context.addable.find(({ name }) => name === context.rest[0]);
  if (!type) return empty('plus', 'That type cannot be added here', 'The button Add, under Contents, lists those that can.');

  const name = h('input', { id: uniqueId(), autofocus: true, autocomplete: 'off', autocapitalize: 'none', placeholder: 'Its ID, if left empty' });
  const requestOf = (/** @type {Doc} */ fields) =>
    ({ method: 'POST', url: path, body: docOf([['_type', type.name], ['_name', name.value.trim() || undefined], ...entriesOf(fields)]) });
  const save = async (/** @type {Doc} */ fields) => {
    const answer = await send(requestOf(fields)).catch(blameName);
    const added = () => toastUndo(`Added ${answer.body._name}`, answer, () => navigate(href(path)));
    return () => navigate(href(answer.body._path), { replace: true }).then(added);
  };
  const fields = docOf(entriesOf(initialFields(schemaOf(type))).filter(([key]) => accessTo(type, key, may) === 'write'));
  const creating = { label: `Add ${titleOf(type)}`, cancel: href(path), name: context.type.naming === 'id' ? null : nameField(name) };
  const { element, switchTo } = editor({ context, type, fields, surface: formSurface, save, requestOf, creating });

  const toggle = button('As JSON', () => {
    const wanted = toggle.ariaPressed !== 'true';
    if (switchTo(wanted ? jsonSurface : formSurface)) toggle.ariaPressed = String(wanted);
  }, { icon: 'code', kind: 'small' });
  toggle.ariaPressed = 'false';
  return h('div.narrow.stack',
    h('div.row', h('div.grow', h('h2', `New ${titleOf(type)}`), type.description && h('p.help', type.description)), toggle), element);
}

/** @param {HTMLInputElement} input */
function nameField(input) {
  input.setAttribute('aria-describedby', `${input.id}-fault`);
  return h('div.field.name-field', { 'data-pointer': '/_name' },
    h('label', { for: input.id }, 'Name in the URL'), input, h('p.fault', { id: `${input.id}-fault` }));
}

/** @type {(error: unknown) => never} a name that is taken or not valid is an error at its field */
function blameName(error) {
  if (error instanceof Problem && ['name_taken', 'invalid_name'].includes(error.code)) {
    error.errors = [{ pointer: '/_name', detail: error.message }];
  }
  throw error;
}
