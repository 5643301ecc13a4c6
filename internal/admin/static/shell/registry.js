// Every tab of an object and every screen of the server. A new one is a module and a row here.

import { isA, isContainer, viewsOf } from '../core/types.js';

/** @import { Context, ObjectContext } from './context.js' */
/** @import { Child } from '../core/dom.js' */

/**
 * @typedef {object} Tab
 * @property {string} id its URL is the object's, then /@id
 * @property {string} title
 * @property {(context: ObjectContext) => boolean} [when] whether this caller has it for this object
 * @property {string} [under] the tab that it is reached from; it is then not in the row of tabs itself
 * @property {(context: ObjectContext) => {name: string, title: string}[]} [each] makes it several tabs, each at /@id/name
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
  { id: 'file', title: 'File', when: ({ type }) => isA(type, 'File'), load: () => import('../files/file-tab.js') },
  { id: 'contents', title: 'Contents', when: ({ type }) => isContainer(type), load: () => import('../browse/contents-tab.js') },
  { id: 'fields', title: 'Fields', load: () => import('../edit/fields-tab.js') },
  { id: 'view', title: 'Page', each: ({ type }) => viewsOf(type), load: () => import('../browse/view-tab.js') },
  { id: 'json', title: 'JSON', load: () => import('../edit/json-tab.js') },
  { id: 'add', title: 'Add', under: 'contents', when: ({ may }) => may('add'), load: () => import('../edit/add-tab.js') },
  { id: 'import', title: 'Import', under: 'contents', when: ({ may }) => may('add'), load: () => import('../files/import-tab.js') },
];

/** @type {Screen[]} */
export const screens = [
];
