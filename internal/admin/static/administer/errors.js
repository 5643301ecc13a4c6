// The requests that this process has lately refused or failed.

import { fill, h, keepingFocus } from '../core/dom.js';
import { dateTime, sentence } from '../core/format.js';
import { at, decode, href, root } from '../core/paths.js';
import { refresh } from '../core/router.js';
import { facts } from '../form/values.js';
import { copyable } from '../learn/copy.js';
import { button } from '../ui/button.js';
import { icon } from '../ui/icons.js';
import { segments } from '../ui/segments.js';
import { empty } from '../ui/states.js';
import { time } from '../ui/table.js';
import { readList } from './controls.js';

/** @import { Doc } from '../core/json.js' */

/** @type {{id: string, title: string, holds: (failure: Doc) => boolean}[]} */
const kinds = [
  { id: '', title: 'All', holds: () => true },
  { id: 'server', title: 'Server’s faults', holds: ({ cause }) => Boolean(cause) },
  { id: 'refused', title: 'Refused', holds: ({ cause }) => !cause },
];

/** @param {import('../shell/context.js').Context} context */
export default async function errorsScreen(context) {
  const failures = await readList('@errors', context.signal);
  const search = h('input', { type: 'search', placeholder: 'Request id, path or message', 'aria-label': 'Search errors', value: context.params.get('q') ?? '' });
  const choice = h('div');
  const results = h('div');
  const draw = () => {
    const q = context.params.get('q') ?? '';
    const kind = kinds.find(({ id }) => id === context.params.get('kind')) ?? kinds[0];
    const found = failures.filter((failure) => kind.holds(failure) && Object.values(failure).join(' ').toLowerCase().includes(q.toLowerCase()));
    keepingFocus(choice, () => fill(choice,
      segments('Kinds of error', kinds.map(({ id, title }) => ({ title, isOpen: id === kind.id, href: href(root, 'errors', { kind: id, q }) })))));
    fill(results, found.length ? h('div.folds', found.map(failureRow))
      : empty(q ? 'search' : 'check', q ? 'Nothing matches' : 'No errors', q ? 'Try less of the text, or refresh the list.' : 'None since this server started.'));
  };
  search.addEventListener('input', () => context.setQuery({ kind: context.params.get('kind'), q: search.value.trim() }, { replace: true }));
  context.onQuery = draw;
  context.request = { method: 'GET', url: at(root, '@errors') };
  fill(context.actions, button('Refresh', refresh));
  draw();
  return [h('div.row.spread', choice, h('div.search', icon('search'), search)), results,
    h('p.help', 'Each server keeps its last 100 faults and its last 100 refusals, until it stops. An answer’s X-Request-Id finds its entry.')];
}

/** @param {Doc} failure */
function failureRow({ status, method, path, detail, time: instant, requestId, code, cause }) {
  return h('details.failure',
    h('summary', h('span.badge', { class: cause ? 'danger' : 'warning' }, status), h('code', `${method} ${decode(path)}`), h('span.help', detail), time(instant)),
    h('div.stack', h('p', sentence(detail)),
      facts([['Request id', h('code', requestId)], ['Code', h('code', code)], ['Time', dateTime(instant)], ['Path', h('code', path)]]),
      cause && copyable('the cause', cause)));
}
