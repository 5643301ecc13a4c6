// The located objects in and below an object. Whenever the map comes to rest, the box in view is searched.

import { changed, isFilter, matching, withFilter } from '../browse/query.js';
import { fieldsIn, nameField, withNested } from '../browse/columns.js';
import { filterButton, filterChip } from '../browse/filters.js';
import { get, isAbort } from '../core/api.js';
import { fill, h, keepingFocus } from '../core/dom.js';
import { count, plural } from '../core/format.js';
import { whenChanged } from '../core/live.js';
import { href, nameOf, parentOf, queryOf, root, samePath } from '../core/paths.js';
import { refresh, rewriteURL } from '../core/router.js';
import { learnTypesOf } from '../core/types.js';
import { button } from '../ui/button.js';
import { select } from '../ui/field.js';
import { icon } from '../ui/icons.js';
import { empty, failed } from '../ui/states.js';
import { toastError } from '../ui/toast.js';
import { placeCard } from './card.js';
import { geoURL, markersURL, readLayers, readMarkers } from './places.js';
import { MapView } from './view.js';

/** @import { ObjectContext } from '../shell/context.js' */
/** @import { Marker } from './markers.js' */
/** @import { Layer } from './places.js' */

/** However many objects are in view, no more are read or drawn. */
const mostMarkers = 5000;
const mostListed = 50;

/** @param {ObjectContext} context */
export default async function mapTab(context) {
  const { path, params, signal } = context;
  const layers = await readLayers(context, params.get('type'), signal);
  const layer = layers.find(({ field }) => field === params.get('field')) ?? layers[0];
  if (!layer) {
    whenChanged(path, (changes) => changes && refresh(), signal);
    return empty('map', 'Nothing here has a location yet', 'Objects show up on the map once a point field of theirs is filled in.',
      params.size > 0 && h('a.button', { href: href(path, 'map') }, 'Clear the query'));
  }
  const places = new Places(context, layer, layers);
  await places.prepare();
  return places.elements;
}

class Places {
  status = h('p', { role: 'status' });
  list = h('div.map-list');
  card = h('div');
  chips = h('div.row');
  reading = new AbortController();
  /** @type {import('../browse/columns.js').ListField[]} */
  fields = [nameField];

  /**
   * @param {ObjectContext} context
   * @param {Layer} layer
   * @param {Layer[]} layers
   */
  constructor(context, layer, layers) {
    this.context = context;
    this.layer = layer;
    this.matches = String(matching(context.params));
    const start = () => this.map.camera.restore(context.params.get('at')) || this.map.camera.fit(this.map.markers.map(({ spot }) => spot));
    /** @type {MapView} */
    this.map = new MapView({ flat: layer.flat, signal: context.signal, start });
    this.map.onRest = () => this.rested();
    this.map.onPick = (pixel) => this.choose(this.map.markerAt(pixel));
    this.map.buttons.append(button('Show all', () => this.showAll(), { icon: 'fit', iconOnly: true }));
    this.map.element.append(this.card);
    this.search = h('input', { type: 'search', placeholder: 'Search', 'aria-label': 'Search the map' });
    const aside = layer.below && h('aside.map-side', { 'aria-label': 'In view' }, this.status, this.list);
    this.elements = [this.toolbar(layers), this.chips, h('div.with-map', this.map.element, aside)];
    context.onQuery = () => this.queried();
    whenChanged(context.type.name === 'Shared' ? root : context.path, () => this.load(), context.signal);
  }

  /** @param {Layer[]} layers */
  toolbar(layers) {
    const { context, layer } = this;
    const onsubmit = (/** @type {Event} */ event) => {
      event.preventDefault();
      context.setQuery(changed(context.params, { q: this.search.value.trim(), at: null }));
    };
    this.search.addEventListener('input', (event) => !this.search.value && context.params.has('q') && onsubmit(event));
    const onchange = (/** @type {any} */ { target }) => context.setQuery({ field: target.value });
    return h('div.row.map-tools',
      layer.below && [h('form.search', { onsubmit, role: 'search' }, icon('search'), this.search), filterButton(() => this.fields, this.filter)],
      layers.length > 1 && select(layers.map(({ field, label }) => [field, label]), { value: layer.field, 'aria-label': 'Location field', onchange }));
  }

  /** @type {import('../browse/filters.js').Apply} */
  filter = (old, next) => this.context.setQuery(withFilter(this.context.params, old, next));

  get query() {
    return changed(matching(this.context.params), { field: this.layer.field });
  }

  /** @returns {Marker[]} the object itself, which no query gives */
  get own() {
    const { own: point } = this.layer;
    const { path } = this.context;
    return point && !this.matches ? [{ point, spot: this.map.camera.spotOf(point), name: nameOf(path), path }] : [];
  }

  /** Reads the fields that there are to filter by, and what the map is first aimed at. */
  async prepare() {
    const { context } = this;
    const [markers, { items }] = await Promise.all([
      context.params.has('at') ? this.own : this.sample(),
      this.layer.below ? get(geoURL(context.path, this.query, { size: 25, count: false }), { signal: context.signal }) : { items: [] },
    ]);
    await learnTypesOf(items, context.signal);
    this.map.markers = markers;
    this.fields = [...withNested(fieldsIn(items, context)), nameField];
    this.drawQuery();
    if (!this.layer.below) this.choose(this.own[0]);
  }

  /** Returns the first matches, wherever they are. */
  async sample() {
    const { path, signal } = this.context;
    return [...this.own, ...(this.layer.below ? (await readMarkers(markersURL(path, this.query), this.map.camera, signal)).markers : [])];
  }

  async showAll() {
    const markers = await this.sample();
    if (markers.length) this.map.camera.fit(markers.map(({ spot }) => spot));
    this.map.moved(0);
  }

  drawQuery() {
    const { params } = this.context;
    this.search.value = params.get('q') ?? '';
    fill(this.chips, [...params].filter(([key]) => isFilter(key)).map((pair) => filterChip(pair, this.fields, this.filter)));
  }

  async queried() {
    const { params } = this.context;
    if ((params.get('field') ?? this.layer.field) !== this.layer.field) return refresh();
    this.matches = String(matching(params));
    this.drawQuery();
    this.choose(undefined);
    if (this.map.camera.restore(params.get('at'))) this.map.moved(0);
    else await this.showAll().catch(toastError);
  }

  rested() {
    const { context } = this;
    context.params = changed(context.params, { at: String(this.map.camera) });
    if (this.map.element.isConnected && location.pathname.endsWith('/@map')) rewriteURL(location.pathname + queryOf(context.params));
    return this.load();
  }

  async load() {
    const { context, map } = this;
    if (!this.layer.below || !map.camera.width) return;
    this.reading.abort();
    this.reading = new AbortController();
    const signal = AbortSignal.any([this.reading.signal, context.signal]);
    const query = changed(this.query, { bbox: map.camera.box.join() });
    context.request = { method: 'GET', url: geoURL(context.path, query, {}) };
    this.list.setAttribute('aria-busy', 'true');
    try {
      await this.read(query, signal);
    } catch (error) {
      if (isAbort(error)) return;
      fill(this.status);
      fill(this.list, failed(error, () => this.load()));
    }
    this.list.removeAttribute('aria-busy');
  }

  /** @type {(query: URLSearchParams, signal: AbortSignal) => Promise<void>} the last markers stay until all of these have come */
  async read(query, signal) {
    const { map, context: { path } } = this;
    const last = map.markers;
    let { markers, next } = await readMarkers(markersURL(path, query), map.camera, signal);
    const total = next ? (await get(geoURL(path, query, { size: 1, fields: '_name' }), { signal })).total : markers.length;
    this.drawList(markers, total);
    while (next && markers.length < mostMarkers) {
      if (markers.length > last.length) this.show(markers);
      const page = await readMarkers(next, map.camera, signal);
      [markers, next] = [[...markers, ...page.markers], page.next];
    }
    this.show(markers);
  }

  /** @param {Marker[]} markers */
  show(markers) {
    this.map.markers = [...this.own, ...markers];
    this.map.redraw();
  }

  /** @type {(markers: Marker[], total: number) => void} */
  drawList(markers, total) {
    const { map } = this;
    const row = (/** @type {Marker} */ marker) => {
      const parent = parentOf(marker.path);
      const [enter, leave] = [() => map.highlight(marker), () => map.highlight(undefined)];
      return h('li', h('a', { href: href(marker.path), onpointerenter: enter, onfocus: enter, onpointerleave: leave, onblur: leave },
        h('span', marker.name), !samePath(parent, this.context.path) && h('span.help', nameOf(parent))));
    };
    fill(this.status, h('strong', `${plural(total, 'object')} in view`),
      total > mostMarkers && h('span.help', `The first ${count(mostMarkers)} by name are drawn. Zoom in to see all.`));
    keepingFocus(this.list, () => fill(this.list,
      total ? h('ul', markers.slice(0, mostListed).map(row)) : h('p.help', this.matches ? 'Move the map, or try whole words and fewer filters.' : 'Move the map, or zoom out.'),
      total > mostListed && h('p.help', `and ${count(total - mostListed)} more`)));
  }

  /** @param {Marker | undefined} marker */
  choose(marker) {
    const close = () => {
      this.choose(undefined);
      this.map.canvas.focus();
    };
    this.map.chosen = marker;
    this.map.redraw();
    fill(this.card, marker && placeCard(marker, close, this.context.signal));
  }
}
