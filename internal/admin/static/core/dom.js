// Builds elements. A string only ever becomes a text node or an attribute's value.

/** @typedef {Node | string | number | false | null | undefined} Leaf */
/** @typedef {Leaf | (Leaf | (Leaf | Leaf[])[])[]} Child */
/** @typedef {Record<string, any>} Props attributes, `on…` listeners, and `style` as an object */
/**
 * @template {string} T
 * @typedef {T extends `${infer Tag}.${string}` ? Tag : T} TagOf
 */

const properties = new Set(['value', 'checked', 'indeterminate', 'selected']);

/**
 * Makes an element, as in h('a.button.primary', { href }, 'Open'). The props can be left out.
 * @template {string} T
 * @param {T} selector
 * @param {Props | Child} [props]
 * @param {...Child} children
 * @returns {TagOf<T> extends keyof HTMLElementTagNameMap ? HTMLElementTagNameMap[TagOf<T>] : HTMLElement}
 */
export function h(selector, props, ...children) {
  const [tag, ...classes] = selector.split('.');
  const element = document.createElement(tag);
  if (tag === 'button') element.setAttribute('type', 'button');
  if (classes.length) element.classList.add(...classes);
  return /** @type {any} */ (build(element, props, children));
}

/**
 * @param {string} tag
 * @param {Props | Child} [props]
 * @param {...Child} children
 */
export function svg(tag, props, ...children) {
  return build(document.createElementNS('http://www.w3.org/2000/svg', tag), props, children);
}

/**
 * @template {HTMLElement | SVGElement} E
 * @param {E} element
 * @param {any} props
 * @param {Child[]} children
 */
function build(element, props, children) {
  const hasProps = props?.constructor === Object;
  fill(element, hasProps ? null : props, ...children); // first, so that a select has the option for its value
  for (const [name, value] of Object.entries(hasProps ? props : {})) set(element, name, value);
  return element;
}

/**
 * @param {HTMLElement | SVGElement} element
 * @param {string} name
 * @param {any} value
 */
function set(element, name, value) {
  if (value == null) return;
  if (name.startsWith('on')) element.addEventListener(name.slice(2), value);
  else if (name === 'style') for (const key in value) element.style.setProperty(key, value[key]);
  else if (name === 'class') element.classList.add(...(value || '').split(' ').filter(Boolean));
  else if (properties.has(name)) Object.assign(element, { [name]: value });
  else if (name.startsWith('aria-')) element.setAttribute(name, value);
  else if (value !== false) element.setAttribute(name, value === true ? '' : value);
}

/**
 * Replaces an element's children.
 * @param {Element} element
 * @param {...Child} children
 */
export function fill(element, ...children) {
  const present = children.flat(3).filter((child) => child != null && child !== false && child !== '');
  element.replaceChildren(...present.map((child) => (child instanceof Node ? child : String(child))));
}

let lastId = 0;

/** Returns an id for tying a label or a description to a control. */
export const uniqueId = () => `id${++lastId}`;

const controls = 'a[href], button:enabled, input:enabled, select:enabled';

/** @param {Element} control */
const signature = (control) =>
  `${control.tagName} ${control.getAttribute('aria-label') ?? (control.querySelector('span') ?? control).textContent}`;

/**
 * Redraws part of an element, and then puts the focus and the tables' scrolling back where they were.
 * @param {HTMLElement} element
 * @param {() => void} redraw
 */
export function keepingFocus(element, redraw) {
  const focused = element.contains(document.activeElement) ? document.activeElement : null;
  const left = element.querySelector('.table')?.scrollLeft;
  redraw();
  if (left) element.querySelector('.table')?.scrollTo({ left });
  if (!focused || focused.isConnected) return;
  const twin = [...element.querySelectorAll(controls)].find((control) => signature(control) === signature(focused));
  /** @type {HTMLElement | null} */ (twin ?? element.closest('main'))?.focus({ preventScroll: true });
}
