import { h } from '../core/dom.js';
import { pretty } from '../core/json.js';

/** @param {import('../shell/context.js').ObjectContext} context */
export default function jsonTab({ object }) {
  return h('pre.code', { tabindex: 0 }, pretty(object));
}
