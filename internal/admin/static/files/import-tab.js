// Imports a file. Every choice is tried as a dry run first, which gives the preview or the errors.

import { isAbort, post, Problem } from '../core/api.js';
import { fill, h } from '../core/dom.js';
import { bytes, count, plural, sentence } from '../core/format.js';
import { at, href, nameOf } from '../core/paths.js';
import { navigate } from '../core/router.js';
import { button } from '../ui/button.js';
import { icon } from '../ui/icons.js';
import { empty, loading, notice } from '../ui/states.js';
import { toastUndo } from '../ui/toast.js';
import { acceptDrops } from './drop.js';
import { importOptions } from './import-options.js';
import { faultsTable, previewTable } from './import-preview.js';
import { chooseFiles, sendWithProgress } from './upload.js';

/** @import { ObjectContext } from '../shell/context.js' */

/** The server tells the format from the content, which browsers often name wrongly. */
const headers = { 'Content-Type': 'application/octet-stream' };
const accept = '.csv,.tsv,.txt,.json,.jsonl,.ndjson,.geojson,.xlsx';

/** @param {ObjectContext} context */
export default function importTab(context) {
  const element = h('div.stack');
  let chosen = new AbortController();
  const take = (/** @type {File[]} */ [file]) => {
    if (!file) return;
    chosen.abort();
    chosen = new AbortController();
    fill(element, importer(context, file, choose, AbortSignal.any([chosen.signal, context.signal])));
  };
  const choose = async () => take(await chooseFiles({ accept }));
  fill(element, h('div.drop-zone', empty('table', `Import into ${nameOf(context.path)}`,
    'Drop a CSV, Excel, JSON, JSON Lines or GeoJSON file here. You will see a preview before anything is stored.',
    button('Choose a file', choose, { kind: 'primary' }))));
  return [element, acceptDrops('Drop to preview the import', take, context.signal)];
}

/** @type {(context: ObjectContext, file: File, chooseAnother: () => unknown, signal: AbortSignal) => HTMLElement[]} */
function importer(context, file, chooseAnother, signal) {
  const { path } = context;
  const outcome = h('div.stack');
  const bar = h('div.save-bar');
  const options = importOptions(context, check);
  let checking = new AbortController();

  const offer = (/** @type {number} */ objects) => fill(bar,
    button(objects ? `Import ${plural(objects, 'object')}` : 'Import', commit, { kind: 'primary', disabled: !objects }),
    h('a.button', { href: href(path) }, 'Cancel'), h('span.help', 'All rows go in, or none.'));

  /** @param {unknown} error */
  function refuse(error) {
    if (isAbort(error)) return;
    const rows = error instanceof Problem ? error.errors.filter((fault) => 'row' in fault) : [];
    if (error instanceof Problem && error.body.parameter) options.askFor(error.body.parameter);
    fill(outcome, rows.length
      ? [notice('danger', `${plural(rows.length, 'error')} found. Change the options, or correct the file and choose it again.`), faultsTable(rows)]
      : notice('danger', sentence(error)));
    offer(0);
  }

  async function check() {
    checking.abort();
    checking = new AbortController();
    offer(0);
    fill(outcome, loading('Checking every row…'));
    try {
      const url = at(path, '@import', { ...options.values(), dry_run: true });
      const { body } = await post(url, file, { headers, signal: AbortSignal.any([checking.signal, signal]) });
      const total = body.created + body.updated;
      options.learn(body);
      fill(outcome, notice('success', `Ready: ${count(body.created)} to add and ${count(body.updated)} to update.`),
        ...(body.skipped ?? []).map((/** @type {{row: number, text: string}} */ { row, text }) =>
          h('p.help', `Row ${row} is skipped as a title: “${text}”`)),
        previewTable(body.preview, context),
        total > body.preview.length && h('p.help', `These are the first ${body.preview.length}.`));
      offer(total);
    } catch (error) {
      refuse(error);
    }
  }

  async function commit() {
    try {
      const url = at(path, '@import', options.values());
      const answer = await sendWithProgress(`Importing “${file.name}”`, { method: 'POST', url, body: file, headers });
      if (!signal.aborted) await navigate(href(path));
      toastUndo(`Imported ${plural(answer.body.created + answer.body.updated, 'object')}`, answer);
    } catch (error) {
      if (signal.aborted) throw error;
      refuse(error);
    }
  }

  check();
  const title = h('div.row', icon('table'), h('h2', file.name), h('span.help.grow', bytes(file.size)),
    button('Choose another', chooseAnother, { kind: 'small' }));
  return [title, options.element, outcome, bar];
}
