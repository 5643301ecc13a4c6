import { h } from '../core/dom.js';
import { button } from './button.js';
import { icon } from './icons.js';
import { toastError } from './toast.js';

/**
 * @typedef {object} MenuItem
 * @property {string} label
 * @property {import('./icons.js').IconName} [icon]
 * @property {string} [hint]
 * @property {() => unknown} [action]
 * @property {string} [href] in place of an action
 * @property {boolean} [download]
 * @property {boolean} [danger]
 */

/** @typedef {(MenuItem | 'line' | false | null | undefined)[]} MenuItems */

const gap = 6;

/**
 * Shows a panel beside an element, until Escape or a click elsewhere.
 * @param {HTMLElement} anchor
 * @param {HTMLElement} panel
 */
export function popover(anchor, panel) {
  panel.popover = 'auto';
  panel.classList.add('popover');
  panel.addEventListener('beforetoggle', (event) => anchor.setAttribute('aria-expanded', String(event.newState === 'open')));
  panel.addEventListener('toggle', (event) => event.newState === 'closed' && panel.remove());
  (anchor.closest('dialog, main, nav') ?? document.body).append(panel);
  panel.showPopover();
  /** @type {ResizeObserver} */
  const keeper = new ResizeObserver(() => (panel.isConnected ? position(panel, anchor) : keeper.disconnect()));
  for (const element of [panel, document.body]) keeper.observe(element);
  position(panel, anchor);
  panel.addEventListener('keydown', (event) => event.key === 'Escape' && anchor.focus());
  /** @type {HTMLElement | null} */ (panel.querySelector('a, button, input, select'))?.focus();
}

/** @type {(panel: HTMLElement, anchor: HTMLElement) => void} */
function position(panel, anchor) {
  if (!anchor.isConnected) return; // its list was drawn anew
  const { left, right, top, bottom } = anchor.getBoundingClientRect();
  const fitsRight = left + panel.offsetWidth + gap < innerWidth;
  const fitsBelow = bottom + panel.offsetHeight + 2 * gap < innerHeight;
  panel.style.left = `${Math.max(gap, fitsRight ? left : right - panel.offsetWidth)}px`;
  panel.style.top = `${Math.max(gap, fitsBelow ? bottom + gap : top - gap - panel.offsetHeight)}px`;
}

/**
 * Makes a button that opens a panel, and closes it again.
 * @param {string} label
 * @param {() => HTMLElement} panel
 * @param {import('./button.js').ButtonOptions} [options]
 */
export function popoverButton(label, panel, options) {
  let wasOpen = false; // the press itself dismisses the panel, before the click
  const element = button(label, (event) => (wasOpen && event.detail) || popover(element, panel()), options);
  element.addEventListener('pointerdown', () => (wasOpen = element.getAttribute('aria-expanded') === 'true'));
  element.setAttribute('aria-expanded', 'false');
  return element;
}

/**
 * @param {string} label
 * @param {() => MenuItems} items
 * @param {import('./button.js').ButtonOptions} [options]
 */
export function menuButton(label, items, options) {
  const element = popoverButton(label, () => menu(label, items(), element), options);
  element.setAttribute('aria-haspopup', 'menu');
  if (!options?.iconOnly) element.append(icon('down'));
  return element;
}

/** @type {(label: string, items: MenuItems, anchor: HTMLElement) => HTMLElement} */
function menu(label, items, anchor) {
  const present = items.filter(Boolean);
  const parts = present.filter((item, i) => item !== 'line' || (i > 0 && (present[i + 1] ?? 'line') !== 'line'));
  const panel = h('div.menu', { role: 'menu', 'aria-label': label }, parts.map((item) => item && (item === 'line' ? h('hr') : menuItem(item))));
  const close = () => {
    panel.hidePopover();
    anchor.focus();
  };
  panel.addEventListener('click', close, { capture: true });
  panel.addEventListener('keydown', (event) => (event.key === 'Tab' ? close() : moveFocus(panel, event)));
  return panel;
}

/** @param {MenuItem} item */
function menuItem({ label, icon: name, hint, action, href, download, danger }) {
  const onclick = action && (() => Promise.resolve().then(action).catch(toastError));
  return h(href ? 'a' : 'button', { role: 'menuitem', class: danger && 'danger', href, download, onclick },
    name && icon(name), h('span', label), hint && h('small', hint));
}

/** @type {(panel: HTMLElement, event: KeyboardEvent) => void} */
function moveFocus(panel, event) {
  const items = /** @type {HTMLElement[]} */ ([...panel.querySelectorAll('[role=menuitem]')]);
  const now = items.findIndex((item) => item === document.activeElement);
  const next = { ArrowDown: now + 1, ArrowUp: now - 1, Home: 0, End: -1 }[event.key];
  if (next === undefined) return;
  event.preventDefault();
  items.at(next % items.length)?.focus();
}
