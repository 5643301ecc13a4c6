// Reads the located objects in and below an object.

import { get, hasStatus } from '../core/api.js';
import { at, readable } from '../core/paths.js';
import { placesBelow } from '../core/types.js';
import { coordinatesOf, labelOf, propertiesOf } from '../form/schema.js';

/** @import { Doc } from '../core/json.js' */
/** @import { Subject } from '../shell/context.js' */
/** @import { Camera, Pair } from './camera.js' */
/** @import { Marker } from './markers.js' */
/** @typedef {{field: string, label: string, flat: boolean, own?: Pair, below: boolean}} Layer one location field */

const pageSize = 1000;

/** @type {(value: any) => Pair} */
const pairOf = (value) => /** @type {Pair} */ (coordinatesOf(value)?.map(Number));

/** @param {Subject} subject */
const ownFields = ({ object, type }) => propertiesOf(type).filter(([name, { format }]) => format?.startsWith('geo-') && object[name] != null);

/** @param {Subject} subject */
export const mayHavePlaces = (subject) => Boolean(placesBelow.get(readable(subject.path))?.length) || ownFields(subject).length > 0;

/** @type {(subject: Subject, type: string | null, signal: AbortSignal) => Promise<Layer[]>} those that some object has */
export async function readLayers(subject, type, signal) {
  const { path, object } = subject;
  const found = await Promise.all((placesBelow.get(readable(path)) ?? []).map(async (field) => {
    const sample = await get(at(path, '@geo', { field, type, size: 1, count: false, fields: field }), { signal })
      .catch((error) => (hasStatus(error, 403) || (type && hasStatus(error, 400)) ? { items: [] } : Promise.reject(error)));
    return sample.items.map((/** @type {Doc} */ item) => ({ field, label: labelOf(field), flat: isFlat(item, field), below: true }));
  }));
  /** @type {Layer[]} */
  const layers = found.flat();
  for (const [field, schema] of ownFields(subject)) {
    const flat = schema.format === 'geo-flat';
    const same = layers.find((layer) => layer.field === field && layer.flat === flat);
    if (same) same.own = pairOf(object[field]);
    else layers.push({ field, label: labelOf(field, schema), flat, own: pairOf(object[field]), below: false });
  }
  return layers;
}

/** @type {(item: Doc, field: string) => boolean} a point on a plane is not given as GeoJSON */
function isFlat(item, field) {
  const keys = (field.match(/(?:\\.|[^.])+/g) ?? []).map((key) => key.replace(/\\(.)/g, '$1'));
  return keys.reduce((value, key) => value?.[key], item)?.lon !== undefined;
}

/** @type {(path: string, query: URLSearchParams, extra: Doc) => string} */
export const geoURL = (path, query, extra) => at(path, '@geo', new URLSearchParams([...query, ...Object.entries(extra)]));

/** @type {(path: string, query: URLSearchParams) => string} */
export const markersURL = (path, query) => geoURL(path, query, { format: 'geojson', fields: '_name', size: pageSize, count: false });

/** @type {(url: string, camera: Camera, signal: AbortSignal) => Promise<{markers: Marker[], next: string | null}>} */
export async function readMarkers(url, camera, signal) {
  const { features, next } = await get(url, { signal });
  const markers = features.map((/** @type {Doc} */ { geometry, properties }) => {
    const point = pairOf(geometry);
    return { point, spot: camera.spotOf(point), name: properties._name, path: properties._path };
  });
  return { markers, next };
}
