// Every tab of an object and every screen of the server. A new one is a module and a row here.

/** @import { Context, ObjectContext } from './context.js' */
/** @import { Child } from '../core/dom.js' */

/**
 * @typedef {object} Tab
 * @property {string} id its URL is the object's, then /@id
 * @property {string} title
 * @property {(context: ObjectContext) => boolean} [when] whether this caller has it for this object
 * @property {boolean} [unlisted] it has a URL, but is not in the row of tabs
 * @property {() => Promise<{default: (context: ObjectContext) => Child | Promise<Child>}>} load
 */

/**
 * @typedef {object} Screen
 * @property {string} id its URL is /@admin/@id, so no tab may have the same
 * @property {string} title
 * @property {import('../ui/icons.js').IconName} icon
 * @property {() => boolean} [when] whether this caller has it
 * @property {boolean} [personal] it is in the account's menu, not in the sidebar
 * @property {() => Promise<{default: (context: Context) => Child | Promise<Child>}>} load
 */

/** @type {Tab[]} An object opens on the first that it has. */
export const tabs = [
  { id: 'json', title: 'JSON', load: () => import('../edit/json-tab.js') },
];

/** @type {Screen[]} */
export const screens = [
];
