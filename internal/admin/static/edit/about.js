import { h } from '../core/dom.js';
import { readable } from '../core/paths.js';
import { facts } from '../form/values.js';
import { time } from '../ui/table.js';

/**
 * Sets the server's keys of an object beside some content.
 * @param {import('../core/json.js').Doc} object
 * @param {...import('../core/dom.js').Child} content
 */
export const withAbout = (object, ...content) => h('div.with-about',
  h('div.stack', ...content),
  h('aside.about', { 'aria-label': 'About this object' }, facts([
    ['Path', readable(object._path)],
    ['Type', object._type],
    ['Version', object._version],
    ['Created', time(object._created)],
    ['Modified', time(object._modified)],
    ['ID', h('code', object._id)],
  ])));
