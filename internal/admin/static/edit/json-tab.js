import { h } from '../core/dom.js';
import { fieldsOf, pretty } from '../core/json.js';
import { jsonSurface } from '../form/form.js';
import { withAbout } from './about.js';
import { editor } from './editor.js';
import { saveFields } from './save.js';

/** @param {import('../shell/context.js').ObjectContext} context */
export default function jsonTab(context) {
  const { object, type } = context;
  const fields = fieldsOf(object);
  if (!context.may('edit')) return withAbout(object, h('pre.code', { tabindex: 0 }, pretty(fields)));
  return withAbout(object, editor({ context, type, fields, surface: jsonSurface, save: (next) => saveFields(context, type, next) }).element);
}
