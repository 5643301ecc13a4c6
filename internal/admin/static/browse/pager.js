import { h } from '../core/dom.js';
import { count, plural } from '../core/format.js';
import { button } from '../ui/button.js';
import { select } from '../ui/field.js';
import { defaultSize } from './query.js';

/**
 * @param {import('./listing.js').Listing} listing
 * @param {(changes: Record<string, number | null>) => void} go
 * @param {() => void} onpointerenter
 */
export function pager({ page, pages, size, total, items }, go, onpointerenter) {
  if (pages <= 1 && total <= defaultSize) return h('div.pager', h('p.help', plural(total, 'object')));
  const first = (page - 1) * size + 1;
  const turn = (/** @type {number} */ to) => go({ page: to > 1 ? Math.min(to, pages) : null });
  /** @type {HTMLSelectElement} */
  const sizes = select([...new Set([defaultSize, 50, 100, 500, size])].map((n) => [String(n), `${n} a page`]), {
    value: String(size), 'aria-label': 'Page size', onchange: () => go({ size: Number(sizes.value) === defaultSize ? null : Number(sizes.value) }),
  });
  /** @type {HTMLInputElement} */
  const number = h('input', { value: String(page), inputmode: 'numeric', 'aria-label': 'Page', onchange: () => turn(parseInt(number.value)) });
  return h('nav.pager', { 'aria-label': 'Pages', onpointerenter },
    h('p.help.grow', `${count(first)}–${count(first + items.length - 1)} of ${count(total)}`),
    sizes,
    button('Previous page', () => turn(page - 1), { icon: 'left', iconOnly: true, disabled: page <= 1 }),
    number, h('span.help', `of ${count(pages)}`),
    button('Next page', () => turn(page + 1), { icon: 'right', iconOnly: true, disabled: page >= pages }));
}
