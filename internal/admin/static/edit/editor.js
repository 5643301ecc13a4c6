// Holds a surface: tells whether it has unsaved work, saves it, and shows what was refused.

import { hasStatus, Problem } from '../core/api.js';
import { fill, h } from '../core/dom.js';
import { plural, sentence } from '../core/format.js';
import { equal } from '../core/json.js';
import { href, root } from '../core/paths.js';
import { guardLeaving } from '../core/router.js';
import { clearFault, showFaults, typingFaults } from '../form/faults.js';
import { button, whileBusy } from '../ui/button.js';
import { notice } from '../ui/states.js';

/** @import { Doc } from '../core/json.js' */
/** @import { Surface } from '../form/form.js' */

/**
 * @typedef {object} EditorOptions
 * @property {import('../shell/context.js').ObjectContext} context
 * @property {Doc} type
 * @property {Doc} fields
 * @property {Surface} surface
 * @property {(fields: Doc) => Promise<(() => unknown) | undefined>} save gives what to do next, or nothing if it did not save
 * @property {(fields: Doc) => import('../core/api.js').Request} requestOf the one that would save them
 * @property {{label: string, cancel: string, name: HTMLElement | null}} [creating] for an object that is not there yet
 */

/** @param {EditorOptions} options */
export function editor({ context, type, fields, surface, save, requestOf, creating }) {
  const holder = h('div');
  const failure = h('div');
  const status = h('span.help', { role: 'status' });
  const submit = h('button.button.primary', { type: 'submit' }, creating?.label ?? 'Save');
  const discard = button('Discard', () => {
    open(surface, fields);
    fill(failure);
  });
  const cancel = creating ? h('a.button', { href: creating.cancel }, 'Cancel') : discard;
  const form = h('form.editor.stack', { novalidate: true }, creating?.name, holder, failure, h('div.save-bar', submit, cancel, status));
  let read = () => fields;
  let saved = false;
  const reading = context.request;

  const isNamed = () => Boolean(creating?.name?.querySelector('input')?.value);
  const isUnsaved = () => !saved && (!equal(read(), fields) || typingFaults(form).length > 0 || isNamed());

  function changed() {
    const unsaved = isUnsaved();
    status.textContent = unsaved && !creating ? 'Unsaved changes' : '';
    context.request = unsaved || creating ? requestOf(read()) : reading;
    submit.disabled = discard.hidden = !unsaved && !creating;
  }

  /** @type {(next: Surface, draft: Doc) => void} */
  function open(next, draft) {
    const made = next({ type, fields: draft, may: context.may, changed });
    read = made.read;
    fill(holder, made.element);
    changed();
  }

  /** @param {import('../form/faults.js').Fault[]} faults */
  function refuse(faults) {
    const others = showFaults(form, faults).map(({ pointer, detail }) => h('p', pointer && h('code', pointer), ' ', detail));
    fill(failure, others.length > 0 && notice('danger', others));
    status.textContent = faults.length ? `Not saved: ${plural(faults.length, 'error')}` : '';
    return faults.length > 0;
  }

  async function attempt() {
    if (refuse(typingFaults(form))) return;
    try {
      const next = await save(read());
      saved = next !== undefined;
      changed();
      await next?.();
    } catch (error) {
      if (error instanceof Problem && error.errors.length) refuse(error.errors);
      else fill(failure, notice('danger', hasStatus(error, 401) ? signInElsewhere() : sentence(error), ' Your changes are still here.'));
      failure.firstElementChild?.scrollIntoView({ block: 'nearest' });
    }
  }

  form.addEventListener('submit', (event) => {
    event.preventDefault();
    whileBusy(submit, attempt);
  });
  form.addEventListener('input', ({ target }) => {
    const field = target instanceof Element && target.closest('[data-pointer]');
    if (field) clearFault(field);
    changed();
  });
  addEventListener('keydown', (event) => {
    if (event.key !== 's' || !(event.ctrlKey || event.metaKey) || document.querySelector('dialog[open]')) return;
    event.preventDefault();
    submit.click();
  }, { signal: context.signal });
  guardLeaving(isUnsaved, context.signal);
  open(surface, fields);

  /** @type {(next: Surface) => boolean} carries the draft over, unless some of it cannot be read */
  function switchTo(next) {
    if (refuse(typingFaults(form))) return false;
    open(next, read());
    return true;
  }
  return { element: form, switchTo };
}

const signInElsewhere = () =>
  h('p', 'Your sign-in has ended. ', h('a', { href: href(root, 'signin'), target: '_blank' }, 'Sign in in a new tab'), ', then save again.');
