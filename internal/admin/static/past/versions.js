// An object's versions, and what one of them changed.

import { get, hasStatus, isAbort, put } from '../core/api.js';
import { fill, h, keepingFocus } from '../core/dom.js';
import { dateTime } from '../core/format.js';
import { fieldsOf, newDoc } from '../core/json.js';
import { at, href } from '../core/paths.js';
import { refresh } from '../core/router.js';
import { isA } from '../core/types.js';
import { readStored } from '../edit/save.js';
import { anything, schemaOf } from '../form/schema.js';
import { fieldsView } from '../form/values.js';
import { button } from '../ui/button.js';
import { segments } from '../ui/segments.js';
import { empty, failed, notice } from '../ui/states.js';
import { toastUndo } from '../ui/toast.js';
import { actions, authorOf, byline, mark } from './changes.js';
import { differencesIn, differencesView } from './differences.js';
import { liveList } from './live-list.js';

/** @import { Doc } from '../core/json.js' */
/** @import { ObjectContext } from '../shell/context.js' */
/** @typedef {{entry: Doc, then: Doc, previous: Doc | undefined, now: import('../edit/save.js').Stored}} Reading */

/** @param {ObjectContext} context */
export default async function versions(context) {
  const list = h('ol.versions');
  const detail = h('section.version-detail.stack', { 'aria-label': 'The chosen version' });
  /** @type {Doc[]} */
  let entries = [];
  let drawing = Promise.resolve();
  let turn = 0;

  async function choose() {
    const mine = ++turn;
    const version = Number(context.params.get('version')) || entries[0].version;
    keepingFocus(list, () => fill(list, entries.map((entry) => versionLink(context, entry, entry.version === version))));
    const content = await readVersion(context, version)
      .then((reading) => versionView(context, reading), (error) => !isAbort(error) && failed(error, choose));
    if (mine === turn) keepingFocus(detail, () => fill(detail, content));
  }

  const element = await liveList(context, context.path, '@history', (items, older) => {
    entries = items;
    if (!items.length) return empty('clock', 'No versions are kept', 'This object has not changed for as long as the server keeps its history.');
    drawing = choose();
    return h('div.with-versions', h('nav', { 'aria-label': 'Versions' }, list, older), detail);
  });
  context.onQuery = () => entries.length && choose();
  await drawing;
  return element;
}

/** @type {(context: ObjectContext, entry: Doc, isOpen: boolean) => HTMLElement} */
const versionLink = ({ path, params }, entry, isOpen) => h('li',
  h('a', { href: href(path, 'history', { version: entry.version, show: params.get('show') }), 'aria-current': isOpen ? 'true' : null },
    mark(entry.action), h('div', h('span', `Version ${entry.version}`), byline(entry))));

/** @type {(context: ObjectContext, version: number) => Promise<Reading>} */
async function readVersion({ path, signal }, version) {
  const read = (/** @type {number} */ number) => get(at(path, `@history/${number}`), { signal });
  const [then, { items: [entry, older] }, now] = await Promise.all([
    read(version), get(at(path, '@history', { before: version + 1, size: 2 }), { signal }), readStored(path, signal),
  ]);
  return { entry: entry ?? { version, action: 'update', time: then._modified }, then, now, previous: older && (await read(older.version)) };
}

/** @type {(context: ObjectContext, reading: Reading) => import('../core/dom.js').Child} */
function versionView(context, reading) {
  const { entry, then, now } = reading;
  const isCurrent = entry.version === now.object._version;
  const asked = context.params.get('show') ?? '';
  const show = isCurrent && asked === 'since' ? '' : asked;
  const isFile = isA(context.type, 'File');
  const restorable = context.may('edit') && differencesIn({ labels: [], schema: anything, before: fieldsOf(then), after: fieldsOf(now.object) }).length > 0;
  const otherBytes = isFile && then.sha256 !== now.object.sha256;
  const part = (/** @type {string} */ id, /** @type {string} */ title) =>
    ({ title, isOpen: id === show, href: href(context.path, 'history', { version: entry.version, show: id }) });
  context.request = { method: 'GET', url: at(context.path, `@history/${entry.version}`) };
  return [
    h('header.row',
      h('div.grow', h('div.row', h('h2', `Version ${entry.version}`), isCurrent && h('span.badge.accent', 'Current')),
        h('p.help', `${actions[entry.action].verb} ${dateTime(entry.time)} · ${authorOf(entry)}`)),
      restorable && !otherBytes && button('Restore this version', () => restore(reading), { icon: 'undo', kind: 'primary' })),
    segments('What to show', [part('', 'What changed'), !isCurrent && part('since', 'Changed since'), part('all', 'All fields')]),
    restorable && otherBytes && notice('info', 'This version has other bytes. To bring them back, undo the later transactions, newest first.'),
    versionBody(context, reading, show),
  ];
}

/** @type {(context: ObjectContext, reading: Reading, show: string) => HTMLElement | HTMLElement[]} */
function versionBody({ type }, { entry, then, previous, now }, show) {
  const schema = schemaOf(type);
  const whole = Object.keys(fieldsOf(then)).length ? fieldsView(fieldsOf(then), schema) : h('p.muted', 'It had no fields.');
  if (show === 'all') return whole;
  const [before, after] = show === 'since' ? [then, now.object] : [previous, then];
  if (!before && entry.action !== 'create') return [notice('info', 'The version before this is past the history that is kept. These are all its fields.'), whole];
  const differences = [
    ...differencesIn({ labels: ['Name in the path'], schema: anything, before: (before ?? after)._name, after: after._name }),
    ...differencesIn({ labels: [], schema, before: before ? fieldsOf(before) : newDoc(), after: fieldsOf(after) }),
  ];
  if (differences.length) return differencesView(differences);
  if (show === 'since') return h('p.muted', 'Its fields are the same today.');
  const reasons = { create: previous ? 'It was brought back as it had been.' : 'It was added with no fields.', move: 'It was moved to another container.' };
  return h('p.muted', /** @type {Doc} */ (reasons)[entry.action] ?? 'No field that you can see changed. A change of sharing also makes a version.');
}

/** @param {Reading} reading */
async function restore({ then, now }) {
  const answer = await put(now.object._path, fieldsOf(then), { headers: { 'If-Match': now.etag } }).catch((error) => {
    throw hasStatus(error, 412) ? new Error('someone has just changed this object; look at the newest version, then try again') : error;
  });
  await refresh();
  toastUndo(`Restored version ${then._version}`, answer);
}
