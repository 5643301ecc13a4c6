// An object's form. As in the API, /@fields/NAME after its path reaches an attached object.

import { del, send } from '../core/api.js';
import { h } from '../core/dom.js';
import { fieldsOf, keysOf } from '../core/json.js';
import { at, href, nameOf } from '../core/paths.js';
import { navigate, refresh } from '../core/router.js';
import { titleOf, typeNamed } from '../core/types.js';
import { formSurface } from '../form/form.js';
import { accessTo, initialFields, labelOf, propertiesOf, schemaOf } from '../form/schema.js';
import { fieldsView } from '../form/values.js';
import { button } from '../ui/button.js';
import { icon } from '../ui/icons.js';
import { empty, notice } from '../ui/states.js';
import { toastUndo } from '../ui/toast.js';
import { withAbout } from './about.js';
import { readAttached } from './attached.js';
import { editor } from './editor.js';
import { editing } from './save.js';

/** @import { ObjectContext } from '../shell/context.js' */
/** @import { Doc } from '../core/json.js' */

/** @param {string[]} names */
const tabFor = (names) => ['fields', ...names].map(encodeURIComponent).join('/');

/** @param {ObjectContext} context */
export default function fieldsTab(context) {
  return context.rest.length ? attachedObject(context) : storedFields(context, context, context.may('edit'));
}

/** @type {(context: ObjectContext, stored: import('./save.js').Stored, editable: boolean) => HTMLElement} */
function storedFields(context, stored, editable) {
  const type = typeNamed(stored.object._type);
  const fields = fieldsOf(stored.object);
  const view = () => (keysOf(fields).length ? fieldsView(fields, schemaOf(type)) : empty('object', 'No fields', 'This object holds no values.'));
  return withAbout(stored.object, attachedLinks(context, type),
    editable ? editor({ context, surface: formSurface, ...editing(stored, type) }).element : view());
}

/** @type {(context: ObjectContext, type: Doc) => HTMLElement} */
function attachedLinks({ path, rest, may }, type) {
  const attached = propertiesOf(type).filter(([name, schema]) => schema['x-attached'] && accessTo(type, name, may) !== 'none');
  return h('div.row', attached.map(([name, schema]) => h('a.attached', { href: href(path, tabFor([...rest, name])) }, icon('link'),
    h('span.grow', h('strong', labelOf(name, schema)), h('span.help', schema.description ?? 'An attached object, saved by itself')),
    icon('right'))));
}

/** @param {ObjectContext} context */
async function attachedObject(context) {
  const { path, rest, may } = context;
  const memberOf = (/** @type {Doc} */ type, /** @type {string} */ name) => new Map(propertiesOf(type)).get(name);
  const ownerType = rest.slice(0, -1).reduce((type, name) => typeNamed(memberOf(type, name)?.['x-attached']), context.type);
  const name = rest[rest.length - 1];
  const schema = memberOf(ownerType, name);
  if (!schema?.['x-attached']) return empty('link', 'There is no such attached object', 'The tab Fields lists those that there are.');

  const url = at(path, `@${tabFor(rest)}`);
  const owner = href(path, tabFor(rest.slice(0, -1)));
  const label = labelOf(name, schema);
  const editable = may('edit') && accessTo(ownerType, name, may) === 'write';
  const stored = await readAttached(context, url);
  const remove = async () => {
    const answer = await del(url);
    await navigate(owner);
    toastUndo(`Deleted ${label}`, answer);
  };
  context.request = { method: 'GET', url };
  const heading = h('div.row', h('a.button.small', { href: owner }, icon('left'), rest.at(-2) ?? nameOf(path)), h('h2', label),
    stored && editable && button(`Delete ${label}`, remove, { icon: 'trash', iconOnly: true, kind: 'quiet small' }));
  if (stored) return [heading, storedFields(context, stored, editable)];
  if (!editable) return [heading, empty('link', 'Nothing is attached yet', 'Someone who may edit this object can add it.')];
  return [heading, newAttached(context, typeNamed(schema['x-attached']), url, owner)];
}

/** @type {(context: ObjectContext, type: Doc, url: string, cancel: string) => HTMLElement} */
function newAttached(context, type, url, cancel) {
  const requestOf = (/** @type {Doc} */ body) => ({ method: 'PUT', url, body, headers: { 'If-None-Match': '*' } });
  const save = async (/** @type {Doc} */ fields) => {
    const answer = await send(requestOf(fields));
    return () => refresh().then(() => toastUndo('Saved', answer));
  };
  const creating = { label: `Attach ${titleOf(type)}`, cancel, name: null };
  return h('div.narrow.stack', notice('info', 'Nothing is attached yet.'),
    editor({ context, type, fields: initialFields(schemaOf(type)), surface: formSurface, save, requestOf, creating }).element);
}
