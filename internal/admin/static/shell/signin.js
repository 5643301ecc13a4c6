import { hasStatus } from '../core/api.js';
import { fill, h } from '../core/dom.js';
import { sentence } from '../core/format.js';
import { href, root } from '../core/paths.js';
import { navigate } from '../core/router.js';
import { session, signIn } from '../core/session.js';
import { whileBusy } from '../ui/button.js';
import { field } from '../ui/field.js';
import { notice } from '../ui/states.js';
import { brand } from './brand.js';

/** @param {import('../core/router.js').Route} route */
function destinationOf({ tab, params }) {
  const wanted = tab === 'signin' ? params.get('then') : location.pathname + location.search;
  return wanted?.startsWith(href(root)) ? wanted : href(root);
}

/** @param {import('../core/router.js').Route} route */
export function signInPage(route) {
  document.title = 'Sign in · objserver';
  const user = h('input', { autocomplete: 'username', autocapitalize: 'none', required: true, autofocus: true });
  const password = h('input', { type: 'password', autocomplete: 'current-password', required: true });
  const submit = h('button.button.primary', { type: 'submit' }, 'Sign in');
  const failure = h('div');
  const attempt = async () => {
    try {
      await signIn(user.value, password.value);
      await navigate(destinationOf(route), { replace: true, anew: true });
    } catch (error) {
      fill(failure, notice('danger', hasStatus(error, 401) ? 'That user name and password do not match.' : sentence(error)));
      password.select();
    }
  };
  const onsubmit = (/** @type {Event} */ event) => {
    event.preventDefault();
    whileBusy(submit, attempt);
  };
  return h('main.signin',
    brand(),
    h('form.card.stack', { onsubmit }, h('h1', 'Sign in'), field('User name', user), field('Password', password), failure, submit),
    h('p.help', 'New server? The user is ', h('code', 'admin'), ', and the first start printed the password. ',
      h('code', 'objserver passwd'), ' sets a new one.'),
    !session.user && session.permissions.includes('view') && h('a', { href: href(root) }, 'Browse without signing in'));
}
