import { post } from '../core/api.js';
import { fill, h } from '../core/dom.js';
import { sentence } from '../core/format.js';
import { at, root } from '../core/paths.js';
import { session } from '../core/session.js';
import { whileBusy } from '../ui/button.js';
import { field } from '../ui/field.js';
import { notice } from '../ui/states.js';

export default function passwordScreen() {
  const [old, next, again] = ['current-password', 'new-password', 'new-password']
    .map((autocomplete) => h('input', { type: 'password', autocomplete, required: true }));
  const submit = h('button.button.primary', { type: 'submit' }, 'Change password');
  const outcome = h('div', { role: 'status' });
  const attempt = async () => {
    try {
      if (next.value !== again.value) throw new Error('the two new passwords differ; type them again');
      await post(at(root, '@password'), { old: old.value, new: next.value });
      form.reset();
      fill(outcome, notice('success', 'Your password is changed, and your other sign-ins have ended. Tokens go on working.'));
    } catch (error) {
      fill(outcome, notice('danger', sentence(error)));
    }
  };
  const onsubmit = (/** @type {Event} */ event) => {
    event.preventDefault();
    whileBusy(submit, attempt);
  };
  /** @type {HTMLFormElement} */
  const form = h('form.stack.password', { onsubmit },
    h('input', { autocomplete: 'username', value: session.user, hidden: true }), // for password managers
    field('Current password', old), field('New password', next), field('New password again', again), outcome, h('div.row', submit));
  return form;
}
