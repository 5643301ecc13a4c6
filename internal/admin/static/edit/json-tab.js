import { h } from '../core/dom.js';
import { fieldsOf, pretty } from '../core/json.js';
import { jsonSurface } from '../form/form.js';
import { withAbout } from './about.js';
import { editor } from './editor.js';
import { editing } from './save.js';

/** @param {import('../shell/context.js').ObjectContext} context */
export default function jsonTab(context) {
  const { object, type } = context;
  if (!context.may('edit')) return withAbout(object, h('pre.code', { tabindex: 0 }, pretty(fieldsOf(object))));
  return withAbout(object, editor({ context, surface: jsonSurface, ...editing(context, type) }).element);
}
