// A container's children, as a table that can be searched, filtered, sorted and paged.

import { hasStatus, isAbort } from '../core/api.js';
import { fill, h, keepingFocus } from '../core/dom.js';
import { whenChanged } from '../core/live.js';
import { href } from '../core/paths.js';
import { refresh } from '../core/router.js';
import { exportMenu } from '../files/export.js';
import { acceptDrops } from '../files/drop.js';
import { takesFiles, upload } from '../files/upload.js';
import { actionsOn, pasteButtons } from '../organise/actions.js';
import { clipboard } from '../organise/clipboard.js';
import { button } from '../ui/button.js';
import { empty, failed, loading, notice } from '../ui/states.js';
import { defaultColumns, fieldsIn, nameField, serverFields, withNested } from './columns.js';
import { defaultFacets, facetSections, facetsURL, readFacets } from './facets.js';
import { filterButton, filterChip } from './filters.js';
import { itemsTable } from './items-table.js';
import { Pages } from './listing.js';
import { pager } from './pager.js';
import { changed, isDeep, isFilter, isNarrowed, listIn, listURL, matching, withFilter } from './query.js';
import { selectionBar } from './selection-bar.js';
import { Selection } from './selection.js';
import { listenForKeys } from './shortcuts.js';
import { summary } from './summary.js';
import { addMenu, columnsButton, searchBox } from './toolbar.js';

/** @import { ObjectContext } from '../shell/context.js' */
/** @import { ListField } from './columns.js' */

/** @param {ObjectContext} context */
export default async function contentsTab(context) {
  const contents = new Contents(context);
  context.onQuery = () => contents.load();
  fill(context.actions, addMenu(context));
  whenChanged(context.path, () => contents.load(true), context.signal, context.type.name === 'Shared');
  clipboard.addEventListener('change', () => contents.draw(), { signal: context.signal });
  listenForKeys(context, contents.selection, contents.search.input);
  await contents.load();
  const drop = takesFiles(context) && acceptDrops('Drop to upload here', (files) => upload(context.path, files), context.signal);
  return [summary(context), contents.element, drop];
}

class Contents {
  /** @type {import('./listing.js').Listing | undefined} */
  listing;
  /** @type {ListField[]} */
  fields = [];
  reading = new AbortController();
  counting = new AbortController();
  /** The request behind the facets on screen, and the query that the selection was made in. */
  asked = { facets: '', matches: '' };
  selection = new Selection(() => this.draw());

  /** @param {ObjectContext} context */
  constructor(context) {
    this.context = context;
    this.pages = new Pages(context.path, context.signal);
    this.search = searchBox(context);
    this.facetsButton = button('Facets', () => this.toggleFacets(), { icon: 'facets' });
    this.paste = h('div.row');
    this.tools = h('div.toolbar', this.search.element, filterButton(() => this.filterable, this.filter), this.facetsButton,
      h('div.row.toolbar-end', this.paste,
        columnsButton(() => this.choosable, () => this.columnPaths, (paths) => this.adjust({ columns: paths.join() || '_name' })),
        exportMenu(context, () => this.listing?.query ?? context.params)));
    this.bar = h('div');
    this.chips = h('div.row');
    this.results = h('div.results.stack');
    this.facets = h('aside.facets', { 'aria-label': 'Facets' });
    this.element = h('div.contents.stack', h('div.bars', this.tools, this.bar), this.chips, h('div.beside-facets', this.results, this.facets));
  }

  get choosable() {
    return [...this.fields, ...serverFields];
  }

  get filterable() {
    return [...withNested(this.fields), nameField, ...serverFields];
  }

  get columnPaths() {
    return listIn(this.context.params, 'columns') ?? defaultColumns(this.fields, this.listing?.items ?? []);
  }

  /** @param {Record<string, string | number | null>} changes */
  go = (changes) => this.context.setQuery(changed(this.context.params, changes));

  /** @param {Record<string, string | null>} changes of the looks, which keep the page */
  adjust = (changes) => this.go({ page: this.context.params.get('page'), ...changes });

  /** @type {import('./filters.js').Apply} */
  filter = (old, next) => this.context.setQuery(withFilter(this.context.params, old, next));

  toggleFacets() {
    this.adjust({ facets: this.context.params.has('facets') ? null : defaultFacets(this.choosable, this.listing?.items ?? []).join() });
  }

  /** @param {boolean} [live] the tree has changed, not the query */
  async load(live) {
    const { context } = this;
    this.reading.abort();
    const reading = (this.reading = new AbortController());
    const matches = String(matching(context.params, 'scope'));
    if (matches !== this.asked.matches) this.selection.clear();
    this.asked.matches = matches;
    if (!live) this.results.setAttribute('aria-busy', 'true');
    try {
      const listing = await this.pages.read(context.params, reading.signal);
      const isSame = live && !this.results.hasAttribute('aria-busy') && listing.etag === this.listing?.etag;
      this.listing = listing;
      this.fields = listing.items.length || !this.fields.length ? fieldsIn(listing.items, context) : this.fields;
      context.request = { method: 'GET', url: listURL(context.path, listing.query) };
      if (!isSame) this.draw();
      if (!live && this.element.getBoundingClientRect().top < 0) this.element.scrollIntoView(); // a new page is read from its top
      if (listing.page > 1) this.readAhead();
      this.loadFacets(live);
    } catch (error) {
      if (!isAbort(error)) this.fail(error);
    }
    if (reading === this.reading) this.results.removeAttribute('aria-busy');
  }

  readAhead = () => {
    const { page = 0, pages = 0 } = this.listing ?? {};
    if (page < pages) this.pages.expect(changed(this.context.params, { page: page + 1 }));
  };

  /** @param {unknown} error */
  fail(error) {
    if (hasStatus(error, 401) && this.element.isConnected) refresh(); // which asks to sign in
    this.listing = undefined;
    this.draw();
    const reset = this.context.params.size > 0 && button('Clear the query', () => this.context.setQuery({}));
    fill(this.results, failed(error, () => this.load(), reset));
  }

  /** Counting reads every match, so the table does not wait for it, and paging does not repeat it. @param {boolean} [live] */
  async loadFacets(live) {
    const { context, listing } = this;
    const paths = listIn(context.params, 'facets') ?? [];
    const url = listing && paths.length ? facetsURL(context.path, listing.query, paths) : '';
    if (url === this.asked.facets && !live) return;
    this.asked.facets = url;
    this.counting.abort();
    this.counting = new AbortController();
    if (!url) return fill(this.facets);
    if (!this.facets.firstChild) fill(this.facets, loading('Counting…'));
    try {
      const facets = await readFacets(url, AbortSignal.any([this.counting.signal, context.signal]));
      keepingFocus(this.facets, () => fill(this.facets, facetSections(facets, this.filterable, context)));
    } catch (error) {
      if (!isAbort(error)) fill(this.facets, failed(error, () => this.loadFacets(true)));
    }
  }

  draw() {
    const { context, listing, selection } = this;
    const selecting = listing && selection.items.length > 0;
    keepingFocus(this.element, () => {
      this.search.update();
      this.facetsButton.ariaPressed = String(context.params.has('facets'));
      this.element.classList.toggle('bare', listing?.total === 0 && !isNarrowed(context.params) && !isDeep(context.params));
      this.tools.classList.toggle('covered', Boolean(selecting));
      fill(this.paste, pasteButtons(context));
      fill(this.bar, selecting && selectionBar(context, selection, listing));
      fill(this.chips, [...context.params].filter(([key]) => isFilter(key)).map((pair) => filterChip(pair, this.filterable, this.filter)));
      if (listing) fill(this.results, listing.items.length ? this.page(listing) : this.nothing(listing));
    });
  }

  /** @param {import('./listing.js').Listing} listing */
  page(listing) {
    const { params, type, may } = this.context;
    const table = itemsTable({
      items: listing.items,
      columns: this.columnPaths.flatMap((path) => this.choosable.filter((field) => field.path === path)),
      sort: params.get('sort') ?? '_name',
      onSort: (sort) => this.go({ sort: sort === '_name' ? null : sort }),
      showsPlace: isDeep(params) || type.name === 'Shared',
      selection: ['add', 'edit', 'delete'].some(may) ? this.selection : null,
      menuOf: (item) => [may('edit') && { label: 'Edit', icon: 'edit', href: href(item._path, 'fields') }, ...actionsOn([item], this.context)],
    });
    const note = listing.byName && notice('info', `No whole word matches, so these are the names that contain “${params.get('q')}”.`);
    return [note, table, pager(listing, this.go, this.readAhead)];
  }

  /** @param {import('./listing.js').Listing} listing */
  nothing({ total, pages }) {
    const { context } = this;
    const toLast = button('Last page', () => this.go({ page: pages }));
    if (total > 0) return empty('table', 'This page is past the end', 'The list is shorter than that.', toLast);
    if (isNarrowed(context.params)) {
      const widens = !isDeep(context.params) && context.type.name !== 'Shared';
      return empty('search', 'Nothing matches', 'Try other words or fewer filters.',
        widens && button('Look in all below', () => this.go({ scope: 'all' })), button('Clear the query', () => context.setQuery({})));
    }
    if (!context.addable.length) return empty('folder', 'Nothing here yet', 'What is added will show up here.');
    const advice = takesFiles(context) ? 'Add an object, import a table, or drop files here.' : 'Add an object, or import a table.';
    return empty('folder', 'Nothing here yet', advice, addMenu(context, 'Add the first'));
  }
}
