// One operation of the API, as a row that unfolds.

import { h } from '../core/dom.js';
import { entriesOf } from '../core/json.js';
import { base } from '../core/paths.js';
import { copyable } from './copy.js';
import { curlOf } from './curl.js';
import { examples } from './examples.js';
import { inline, prose } from './markdown.js';

/** @import { Child } from '../core/dom.js' */
/** @import { Doc } from '../core/json.js' */
/** @import { Description } from './description.js' */

/** @type {(summary: Child, body: () => Child) => HTMLElement} draws its body when first unfolded */
export function lazyFold(summary, body) {
  const element = h('details.operation', h('summary', summary));
  element.addEventListener('toggle', () => element.append(h('div.stack', body())), { once: true });
  return element;
}

/** @type {(api: Description, operation: Doc) => HTMLElement} */
export const operationRow = (api, operation) => lazyFold(
  [h('span.method', { class: operation.method.toLowerCase() }, operation.method), h('code', operation.path), h('span.help', inline(operation.summary))],
  () => operationBody(api, operation));

/** @type {(api: Description, keys: Doc[]) => HTMLElement} */
export const keyList = (api, keys) => h('dl.keys', keys.map(({ name, required, schema, content, description }) => h('div',
  h('dt', h('code', name), h('span.help', api.kindOf(schema ?? content?.['application/json']?.schema), required && ', required')),
  h('dd', prose(description ?? api.resolve(schema).description)))));

/** @type {(title: string, ...content: Child[]) => HTMLElement} */
const section = (title, ...content) => h('section.reference-part', h('h3', title), ...content);

/** @type {(api: Description, operation: Doc) => Child} */
function operationBody(api, operation) {
  const places = { path: 'In the path', query: 'Parameters', header: 'Headers' };
  const parameters = Object.entries(places).map(([place, title]) => {
    const some = operation.parameters.filter((/** @type {Doc} */ parameter) => parameter.in === place);
    return some.length > 0 && section(title, keyList(api, some));
  });
  return [
    prose(operation.description),
    copyable('the command', commandFor(api, operation)),
    parameters,
    operation.requestBody && bodySection(api, api.resolve(operation.requestBody)),
    answerSection(api, operation.responses),
  ];
}

/** @type {(api: Description, body: Doc) => HTMLElement} */
function bodySection(api, { description, content }) {
  const { schema } = entriesOf(content)[0][1];
  const keys = api.keysIn(schema);
  return section('Body', h('p.help', Object.keys(content).join(', ')), prose(description ?? api.resolve(schema).description), keys.length > 0 && keyList(api, keys));
}

/** @type {(api: Description, responses: Doc) => HTMLElement} */
function answerSection(api, responses) {
  const all = entriesOf(responses).map(([status, response]) => ({ status, response: api.resolve(response) }));
  const list = (/** @type {typeof all} */ some) => h('dl.answers', some.map(({ status, response }) => {
    const keys = Number(status) < 300 ? api.keysIn(response.content?.['application/json']?.schema) : [];
    return h('div', h('dt', h('span.badge', { class: Number(status) < 300 && 'success' }, status)),
      h('dd', prose(response.description), keys.length > 0 && h('details.fold', h('summary', 'Its keys'), keyList(api, keys))));
  }));
  const failures = all.filter(({ status }) => Number(status) >= 400);
  return section('Answers', list(all.filter((each) => !failures.includes(each))),
    failures.length > 0 && h('details.fold', h('summary', `Failures: ${failures.map(({ status }) => status).join(', ')}`), list(failures)));
}

/** @type {(api: Description, operation: Doc) => string} */
function commandFor(api, { operationId, method, path, parameters, requestBody }) {
  const { inPath, query, body } = examples[operationId] ?? {};
  const example = (/** @type {string} */ _, /** @type {string} */ name) => inPath?.[name]
    ?? parameters.find((/** @type {Doc} */ parameter) => parameter.in === 'path' && parameter.name === name)?.example ?? name.toUpperCase();
  const url = base + path.replace(/\{(\w+)\}/g, example) + (query ? `?${query}` : '');
  const [media, content] = entriesOf(api.resolve(requestBody).content ?? {})[0] ?? [];
  if (media && !media.includes('json')) return `${curlOf({ method, url })} --data-binary @FILE`;
  return curlOf({ method, url, body: media && (body ?? content.example ?? api.sample(content.schema)), headers: media ? { 'Content-Type': media } : {} });
}
