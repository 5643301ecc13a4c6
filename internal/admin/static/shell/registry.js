// Every tab of an object and every screen of the server. A new one is a module and a row here.

import { isManager, session } from '../core/session.js';
import { isA, isContainer, viewsOf } from '../core/types.js';
import { mayHavePlaces } from '../map/places.js';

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
  { id: 'map', title: 'Map', when: mayHavePlaces, load: () => import('../map/map-tab.js') },
  { id: 'history', title: 'History', load: () => import('../past/history-tab.js') },
  { id: 'sharing', title: 'Sharing', when: ({ may }) => may('share'), load: () => import('../administer/sharing-tab.js') },
  { id: 'add', title: 'Add', under: 'contents', when: ({ may }) => may('add'), load: () => import('../edit/add-tab.js') },
  { id: 'import', title: 'Import', under: 'contents', when: ({ may }) => may('add'), load: () => import('../files/import-tab.js') },
];

const seesRoot = () => session.permissions.includes('view');
const isSignedIn = () => session.user !== null;

/** @type {Screen[]} */
export const screens = [
  { id: 'activity', title: 'Activity', icon: 'clock', when: seesRoot, load: () => import('../past/transactions.js') },
  { id: 'trash', title: 'Trash', icon: 'trash', when: seesRoot, load: () => import('../past/trash.js') },
  { id: 'types', title: 'Types', icon: 'types', when: isManager, load: () => import('../administer/types.js') },
  { id: 'accounts', title: 'Accounts', icon: 'users', when: isManager, load: () => import('../administer/accounts.js') },
  { id: 'errors', title: 'Errors', icon: 'alert', when: isManager, load: () => import('../administer/errors.js') },
  { id: 'api', title: 'API reference', icon: 'book', load: () => import('../learn/reference.js') },
  { id: 'tokens', title: 'Tokens', icon: 'key', personal: true, when: isSignedIn, load: () => import('../administer/tokens.js') },
  { id: 'password', title: 'Password', icon: 'lock', personal: true, when: isSignedIn, load: () => import('../administer/password.js') },
];
