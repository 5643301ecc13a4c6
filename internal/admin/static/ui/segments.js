import { h } from '../core/dom.js';

/**
 * Makes a row of links, or of buttons, of which one is open.
 * @param {string} label
 * @param {({title: string, isOpen: boolean, href?: string, onclick?: () => unknown} | false)[]} parts
 */
export const segments = (label, parts) => h('nav.segments', { 'aria-label': label },
  parts.map((part) => part && h(part.href ? 'a' : 'button', { href: part.href, onclick: part.onclick, 'aria-current': part.isOpen ? 'true' : null }, part.title)));
