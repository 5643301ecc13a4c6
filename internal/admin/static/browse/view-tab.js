// One of the page views of an object's type, at /@view/NAME.

import { fill, h } from '../core/dom.js';
import { whenChanged } from '../core/live.js';
import { at } from '../core/paths.js';
import { viewsOf } from '../core/types.js';
import { icon } from '../ui/icons.js';
import { empty } from '../ui/states.js';

/** @param {import('../shell/context.js').ObjectContext} context */
export default function viewTab(context) {
  const view = viewsOf(context.type).find(({ name }) => name === context.rest[0]);
  if (!view) return empty('code', 'There is no such page view', 'Those that this type has are among the tabs.');
  const url = at(context.path, `@${view.name}`);
  const frame = h('iframe.page-view', { src: url, title: view.title, sandbox: 'allow-forms allow-downloads allow-popups' });
  context.request = { method: 'GET', url };
  whenChanged(context.path, () => (frame.src = url), context.signal);
  fill(context.actions, h('a.button', { href: url, target: '_blank' }, icon('external'), 'Open page'));
  return frame;
}
