// The API's reference, made from the description that the server gives of itself.

import { get } from '../core/api.js';
import { fill, h, keepingFocus } from '../core/dom.js';
import { at, href, root } from '../core/paths.js';
import { icon } from '../ui/icons.js';
import { empty } from '../ui/states.js';
import { copyable } from './copy.js';
import { curlOf } from './curl.js';
import { Description } from './description.js';
import { prose } from './markdown.js';
import { keyList, lazyFold, operationRow } from './operation.js';

/** @import { Child } from '../core/dom.js' */
/** @import { Doc } from '../core/json.js' */

const liveTypes = 'This server’s types';

/** @param {import('../shell/context.js').Context} context */
export default async function reference(context) {
  const url = at(root, '@openapi.json');
  const api = new Description(await get(url, { signal: context.signal }));
  const topics = ['', ...api.whole.tags.map((/** @type {Doc} */ { name }) => name), ...(api.types.length ? [liveTypes] : [])];
  const search = h('input', { type: 'search', placeholder: 'Search', 'aria-label': 'Search the reference' });
  const links = h('nav.topics', { 'aria-label': 'Topics' });
  const content = h('div.stack');
  const draw = () => {
    const words = context.params.get('q') ?? '';
    const topic = topics.find((each) => each === context.params.get('topic')) ?? '';
    if (words !== search.value.trim()) search.value = words;
    keepingFocus(links, () => fill(links, topics.map((each) =>
      h('a.sidebar-link', { href: href(root, 'api', { topic: each }), 'aria-current': !words && each === topic ? 'true' : null }, each || 'Overview'))));
    fill(content, words ? matches(api, words) : topicView(api, topic));
  };
  search.addEventListener('input', () => context.setQuery({ q: search.value.trim() }, { replace: context.params.has('q') }));
  context.onQuery = draw;
  context.request = { method: 'GET', url };
  fill(context.actions, h('a.button', { href: url, download: 'openapi.json' }, icon('download'), h('span', 'OpenAPI')));
  draw();
  return h('div.reference', h('div.reference-side', h('div.search', icon('search'), search), links), content);
}

/** @type {(api: Description, operations: Doc[]) => HTMLElement} */
const operationList = (api, operations) => h('div.folds', operations.map((operation) => operationRow(api, operation)));

/** @type {(api: Description, words: string) => Child} */
function matches(api, words) {
  const found = api.operations.filter(({ method, path, summary, description, parameters }) => {
    const text = [method, path, summary, description, ...parameters.map((/** @type {Doc} */ { name }) => name)].join(' ').toLowerCase();
    return words.toLowerCase().split(/\s+/).every((word) => text.includes(word));
  });
  return found.length ? [h('h2', `Requests that match “${words}”`), operationList(api, found)] : empty('search', 'Nothing matches', 'Try fewer words, or choose a topic.');
}

/** @type {(api: Description, topic: string) => Child} */
function topicView(api, topic) {
  if (!topic) return overview(api);
  if (topic === liveTypes) {
    return [h('div', h('h2', topic), h('p.muted', 'The keys of their objects, as the API gives them.')), h('div.folds', api.types.map(({ name, schema }) =>
      lazyFold([h('code', name), h('span.help', schema.description)], () => keyList(api, api.keysIn(schema)))))];
  }
  const { description } = api.whole.tags.find((/** @type {Doc} */ { name }) => name === topic);
  return [h('div', h('h2', topic), h('p.muted', description)), operationList(api, api.operations.filter(({ tags }) => tags.includes(topic)))];
}

/** @type {(api: Description) => Child} */
const overview = (api) => [
  h('div', h('h2', 'Overview'), h('p.muted', 'All that these pages do, a script can do. “Copy as curl”, in the ⋯ menu of a page, gives the request behind it.')),
  copyable('the command', curlOf({ method: 'GET', url: at(root, '@items') })),
  prose(api.whole.info.description),
];
