import { dismiss, tree } from '../browse/tree.js';
import { fill, h } from '../core/dom.js';
import { href, isRoot, root } from '../core/paths.js';
import { currentRoute, mayLeave, signInURL } from '../core/router.js';
import { session, signOut } from '../core/session.js';
import { hold } from '../organise/clipboard.js';
import { button } from '../ui/button.js';
import { icon } from '../ui/icons.js';
import { menuButton } from '../ui/menu.js';
import { brand } from './brand.js';
import { screens } from './registry.js';
import { toggleTheme } from './theme.js';

const links = h('div.sidebar-links');
const account = h('div.sidebar-account');
const panel = h('div.sidebar-panel', h('a.sidebar-brand', { href: href(root) }, brand()), h('div.sidebar-tree', tree), links, account);

/** At phone width it is a drawer. */
export const sidebar = h('nav.sidebar', { 'aria-label': 'Main' }, panel);
sidebar.addEventListener('click', (event) => event.target === sidebar && closeDrawer());
sidebar.addEventListener('keydown', (event) => event.key === 'Escape' && closeDrawer());

const closeDrawer = () => sidebar.classList.remove('open');

export function drawerButton() {
  const open = () => {
    sidebar.classList.add('open');
    sidebar.querySelector('a')?.focus();
  };
  return button('Open navigation', open, { icon: 'menu', iconOnly: true, kind: 'quiet drawer-button' });
}

const offered = () => screens.filter((screen) => screen.when?.() ?? true);

export function updateSidebar() {
  const { path, tab } = currentRoute();
  const hadFocus = links.contains(document.activeElement);
  const wasOpen = sidebar.classList.contains('open');
  closeDrawer();
  if (wasOpen) document.querySelector('main')?.focus();
  fill(links, offered().filter(({ personal }) => !personal).map(({ id, title, icon: name }) =>
    h('a.sidebar-link', { href: href(root, id), 'aria-current': isRoot(path) && tab === id ? 'page' : null }, icon(name), title)));
  if (hadFocus) /** @type {HTMLElement | null} */ (links.querySelector('[aria-current]'))?.focus();
  fill(account, session.user ? accountMenu(session.user) : signInLink(), themeButton);
}

const themeButton = button('Switch between light and dark', toggleTheme, { icon: 'theme', iconOnly: true, kind: 'quiet' });

const signInLink = () => h('a.button.primary', { href: signInURL() }, 'Sign in');

/** @param {string} user */
function accountMenu(user) {
  return menuButton(user, () => [
    ...offered().filter(({ personal }) => personal).map(({ id, title, icon: name }) => ({ label: title, icon: name, href: href(root, id) })),
    'line',
    { label: 'Sign out', icon: 'signOut', action: leave },
  ], { icon: 'user', kind: 'quiet' });
}

async function leave() {
  if (!(await mayLeave())) return;
  dismiss();
  await signOut();
  hold(null);
  location.assign(href(root, 'signin')); // a new page keeps nothing of what this user has seen
}
