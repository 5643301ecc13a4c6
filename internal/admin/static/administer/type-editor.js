// Edits a type's definition, beside the form that it gives.

import { del, hasStatus, Problem, put, send } from '../core/api.js';
import { fill, h, keepingFocus } from '../core/dom.js';
import { sentence } from '../core/format.js';
import { clone, docOf, entriesOf, equal, isDoc, keysOf, newDoc, pretty } from '../core/json.js';
import { href, root } from '../core/paths.js';
import { guardLeaving, navigate } from '../core/router.js';
import { types } from '../core/types.js';
import { jsonSurface } from '../form/form.js';
import { formPreview } from '../form/preview.js';
import { propertiesOf } from '../form/schema.js';
import { button, whileBusy } from '../ui/button.js';
import { dialog } from '../ui/dialog.js';
import { field } from '../ui/field.js';
import { segments } from '../ui/segments.js';
import { notice } from '../ui/states.js';
import { toast } from '../ui/toast.js';
import { createEntry, entryURL, nameInput } from './controls.js';
import { FieldList } from './field-list.js';
import { typeSettings } from './type-settings.js';

/** @import { Doc } from '../core/json.js' */
/** @import { Context } from '../shell/context.js' */

/** @type {(context: Context, name: string | undefined) => Promise<HTMLElement>} with no name, a new type */
export async function typeEditor(context, name) {
  if (!name) return new TypeEditor(context, '', newDoc(), '').element;
  context.request = { method: 'GET', url: entryURL('@types', name) };
  const { body, etag } = await send({ ...context.request, signal: context.signal });
  const definition = docOf(entriesOf(body).filter(([key]) => key !== 'name' && key !== 'builtIn'));
  if (!body.builtIn) return new TypeEditor(context, name, definition, etag).element;
  return besidePreview(h('div.stack', notice('info', 'This type is built in, and cannot be changed.'), h('pre.code.wrapped', pretty(definition))), previewOf(body));
}

/** @type {(editor: HTMLElement, preview: HTMLElement) => HTMLElement} */
const besidePreview = (editor, preview) => h('div.type-editor', editor,
  h('section.type-preview.stack', { 'aria-label': 'Preview of the form' }, h('div', h('h2', 'Preview'), h('p.help', 'Try the form. Nothing typed here is saved.')), preview));

/** @param {Doc} type it is shown closed, since the form's own way to add a field would be taken for the editor's */
const previewOf = (type) => (propertiesOf(type).length
  ? formPreview({ ...type, schema: { ...type.schema, additionalProperties: false } })
  : h('p.muted', 'Its fields will show up here.'));

class TypeEditor {
  chooser = h('div');
  part = h('div');
  preview = h('div');
  failure = h('div');
  caution = h('div');
  status = h('span.help', { role: 'status' });
  isDone = false;

  /**
   * @param {Context} context
   * @param {string} name empty for a new type
   * @param {Doc} stored
   * @param {string} etag
   */
  constructor(context, name, stored, etag) {
    this.name = name;
    this.stored = stored;
    this.etag = etag;
    this.draft = clone(stored);
    this.nameInput = nameInput({ autofocus: true, pattern: '[A-Za-z][\\w.\\-]{0,63}', placeholder: 'Invoice' });
    this.submit = h('button.button.primary', { type: 'submit' }, name ? 'Save' : 'Create type');
    const onsubmit = (/** @type {Event} */ event) => {
      event.preventDefault();
      whileBusy(this.submit, () => this.save(this.etag));
    };
    this.form = h('form.stack', { onsubmit, oninput: () => this.changed() },
      !name && field('Name', this.nameInput, 'A letter, then letters, digits, dots, dashes or underscores. It cannot be changed later.'),
      this.chooser, this.part, this.caution, this.failure,
      h('div.save-bar', this.submit, h('a.button', { href: href(root, 'types') }, name ? 'Back to types' : 'Cancel'), this.status));
    this.element = besidePreview(this.form, this.preview);
    if (name) fill(context.actions, button('Delete type', () => this.remove(), { icon: 'trash' }));
    guardLeaving(() => this.isUnsaved, context.signal);
    this.open('Fields');
    this.changed();
  }

  get isUnsaved() {
    return !this.isDone && (!equal(this.draft, this.stored) || this.nameInput.value !== '');
  }

  /** @param {string} title */
  open(title) {
    const invalid = /** @type {HTMLInputElement | null} */ (this.part.querySelector('input:invalid, textarea:invalid'));
    if (invalid) return void invalid.reportValidity();
    const typeNames = [...types.keys()].sort();
    /** @type {Record<string, () => HTMLElement>} */
    const parts = {
      Fields: () => new FieldList(this.draft, typeNames).element,
      Settings: () => typeSettings(this.draft, typeNames, this.name),
      JSON: () => this.jsonPart(),
    };
    try {
      fill(this.part, parts[title]());
    } catch {
      fill(this.part, notice('warning', 'Some of the definition has the wrong shape. Mend it in the JSON view; saving tells what is wrong.'));
    }
    keepingFocus(this.chooser, () => fill(this.chooser,
      segments('Parts of the type', Object.keys(parts).map((each) => ({ title: each, isOpen: each === title, onclick: () => this.open(each) })))));
  }

  jsonPart() {
    const { element, read } = jsonSurface({ type: {}, fields: this.draft, may: () => true, changed: () => (this.draft = read()) });
    element.querySelector('textarea')?.setAttribute('aria-label', 'Definition as JSON');
    return h('div.field', element, h('p.help', 'The whole definition, with its page views, rules across fields and compound indexes.'));
  }

  changed() {
    this.status.textContent = this.name && this.isUnsaved ? 'Unsaved changes' : '';
    const fieldsIn = (/** @type {Doc} */ { schema }) => (isDoc(schema?.properties) ? keysOf(schema.properties) : []);
    const gone = fieldsIn(this.stored).filter((name) => !fieldsIn(this.draft).includes(name));
    fill(this.caution, gone.length > 0 && notice('warning', `Stored objects keep their values of ${gone.join(', ')}. Nothing in them is renamed or removed.`));
    try {
      fill(this.preview, previewOf({ ...this.draft, name: this.name }));
    } catch {
      fill(this.preview, h('p.muted', 'This definition gives no form yet.')); // any JSON can be typed
    }
  }

  /** @param {string} etag of the definition that is replaced */
  async save(etag) {
    const name = this.name || this.nameInput.value;
    try {
      await (this.name ? put(entryURL('@types', name), this.draft, { headers: { 'If-Match': etag } }) : createEntry('@types', name, this.draft));
    } catch (error) {
      fill(this.failure, hasStatus(error, 412) ? this.overtaken() : refusal(error));
      return this.failure.scrollIntoView({ block: 'nearest' });
    }
    await this.leave(href(root, `types/${name}`), `Saved the type ${name}`);
  }

  overtaken() {
    const compare = async () => {
      const { body, etag } = await send({ method: 'GET', url: entryURL('@types', this.name) });
      const text = h('p.muted', 'This is what they saved. To keep both, close this and carry their changes over to yours first.');
      const replaces = await dialog({
        title: 'Their definition', body: [text, h('pre.code.wrapped', pretty(body))], action: 'Replace it with mine', wide: true, submit: () => true,
      });
      if (replaces) await this.save(etag);
    };
    return notice('danger', h('div.row', h('p.grow', 'Someone else changed this type first. Your changes are still here.'), button('See theirs', compare, { kind: 'small' })));
  }

  async remove() {
    const body = h('p', 'A type can be deleted only while no object and no other type uses it. This cannot be undone.');
    const submit = () => del(entryURL('@types', this.name));
    if (!(await dialog({ title: `Delete the type ${this.name}?`, body, action: 'Delete', danger: true, submit }))) return;
    await this.leave(href(root, 'types'), `Deleted the type ${this.name}`);
  }

  /** @type {(url: string, done: string) => Promise<void>} */
  async leave(url, done) {
    this.isDone = true;
    await navigate(url, { replace: true, anew: true });
    toast(done);
  }
}

/** @param {unknown} error */
function refusal(error) {
  const faults = error instanceof Problem ? error.errors : [];
  return notice('danger', h('strong', 'Not saved'),
    faults.length ? faults.map(({ pointer, detail }) => h('p', h('code', pointer), ' ', detail)) : h('p', sentence(error)));
}
