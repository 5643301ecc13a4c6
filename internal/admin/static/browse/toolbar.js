import { h } from '../core/dom.js';
import { href } from '../core/paths.js';
import { iconOf, isA, titleOf } from '../core/types.js';
import { chooseFiles, takesFiles, upload } from '../files/upload.js';
import { checkbox, select } from '../ui/field.js';
import { icon } from '../ui/icons.js';
import { menuButton, popoverButton } from '../ui/menu.js';
import { changed, isDeep } from './query.js';

/** @import { ObjectContext } from '../shell/context.js' */
/** @import { ListField } from './columns.js' */

const typingPause = 200;

/** @param {ObjectContext} context */
export function searchBox(context) {
  let timer = 0;
  const search = () => {
    clearTimeout(timer);
    const words = input.value.trim();
    const last = context.params.get('q') ?? '';
    if (words !== last) context.setQuery(changed(context.params, { q: words }), { replace: Boolean(last && words) });
  };
  const input = h('input', { type: 'search', placeholder: 'Search', 'aria-label': 'Search', autocomplete: 'off' });
  input.addEventListener('input', () => {
    clearTimeout(timer);
    timer = setTimeout(search, typingPause);
  });
  input.addEventListener('keydown', ({ key }) => key === 'Enter' && search());
  context.signal.addEventListener('abort', () => clearTimeout(timer));
  const scope = select([['', 'Here'], ['all', 'All below']], { 'aria-label': 'Where to look' });
  scope.addEventListener('change', () => context.setQuery(changed(context.params, { scope: scope.value })));
  let shown = '';
  /** Follows the URL, but leaves alone what is being typed. */
  const update = () => {
    const words = context.params.get('q') ?? '';
    if (words !== shown && words !== input.value.trim()) input.value = words;
    shown = words;
    scope.value = isDeep(context.params) ? 'all' : '';
  };
  return { element: h('div.search', icon('search'), input, context.type.name !== 'Shared' && scope), input, update };
}

/** @type {(fields: () => ListField[], shown: () => string[], choose: (paths: string[]) => void) => HTMLElement} */
export function columnsButton(fields, shown, choose) {
  const panel = () => {
    const all = fields();
    const boxes = all.map(({ path, label }) => checkbox(label, { checked: shown().includes(path) }));
    const onchange = () => choose(all.filter((_, i) => boxes[i].querySelector(':checked')).map(({ path }) => path));
    return h('div.column-choice', { role: 'group', 'aria-label': 'Columns', onchange }, boxes);
  };
  return popoverButton('Columns', panel, { icon: 'columns', iconOnly: true });
}

/** @type {(context: ObjectContext, label?: string) => HTMLElement | false} */
export function addMenu(context, label = 'Add') {
  const { path, addable } = context;
  const ownFirst = addable.filter((type) => !isA(type, 'File')).toSorted((a, b) => Number(a.builtIn ?? 0) - Number(b.builtIn ?? 0));
  return addable.length > 0 && menuButton(label, () => [
    ...ownFirst.map((type) => ({ label: titleOf(type), icon: iconOf(type), href: href(path, `add/${type.name}`) })),
    'line',
    takesFiles(context) && { label: 'Upload files…', icon: 'upload', action: async () => upload(path, await chooseFiles({ multiple: true })) },
    { label: 'Import a table or JSON…', icon: 'table', href: href(path, 'import') },
  ], { icon: 'plus', kind: 'primary' });
}
