import { h } from '../core/dom.js';

/** @import { Doc } from '../core/json.js' */

/** The objects that are ticked, on any page of a listing. */
export class Selection {
  /** @type {Map<string, Doc>} by id */
  #chosen = new Map();
  /** @type {string | undefined} the id that was last clicked, from which Shift makes a range */
  #anchor;

  /** @param {() => void} changed */
  constructor(changed) {
    this.changed = changed;
  }

  get items() {
    return [...this.#chosen.values()];
  }

  /** @type {(items: Doc[], ticked: boolean) => void} */
  set(items, ticked) {
    for (const item of items) {
      if (ticked) this.#chosen.set(item._id, item);
      else this.#chosen.delete(item._id);
    }
    this.changed();
  }

  clear() {
    this.#chosen.clear();
  }

  /** @type {(item: Doc, page: Doc[]) => HTMLElement} */
  box(item, page) {
    if (this.#chosen.has(item._id)) this.#chosen.set(item._id, item); // it may have been renamed since
    const onclick = (/** @type {MouseEvent} */ event) => {
      const here = page.indexOf(item);
      const from = event.shiftKey ? page.findIndex(({ _id }) => _id === this.#anchor) : -1;
      this.#anchor = item._id;
      this.set(from < 0 ? [item] : page.slice(Math.min(from, here), Math.max(from, here) + 1), !this.#chosen.has(item._id));
    };
    return h('label', h('input', { type: 'checkbox', 'aria-label': `Select ${item._name}`, checked: this.#chosen.has(item._id), onclick }));
  }

  /** @param {Doc[]} page */
  allBox(page) {
    const ticked = page.filter(({ _id }) => this.#chosen.has(_id)).length;
    const checked = ticked === page.length;
    return h('label', h('input', {
      type: 'checkbox', 'aria-label': 'Select this page', checked, indeterminate: ticked > 0 && !checked, onclick: () => this.set(page, !checked),
    }));
  }
}
