// The definitions of the types that the caller has met.

import { get } from './api.js';
import { capital } from './format.js';
import { at, readable } from './paths.js';

/** @import { Doc } from './json.js' */

/** @type {Map<string, Doc>} */
export const types = new Map();

/** @type {Map<string, string[]>} the location fields that can occur below the objects met, by their readable paths */
export const placesBelow = new Map();

/**
 * Reads the definitions that it takes to show an object and to add to it.
 * @param {string} path
 * @param {AbortSignal} [signal]
 * @returns {Promise<Doc[]>} those that the caller can add there
 */
export async function learnTypes(path, signal) {
  const { items, related, places } = await get(at(path, '@addable', { related: true }), { signal });
  for (const type of [...items, ...related]) types.set(type.name, type);
  placesBelow.set(readable(path), places);
  return items;
}

/**
 * Reads the types of those objects whose type has not been met.
 * @param {Doc[]} objects
 * @param {AbortSignal} [signal]
 */
export async function learnTypesOf(objects, signal) {
  const samples = new Map(objects.filter(({ _type }) => !types.has(_type)).map(({ _type, _path }) => [_type, _path]));
  await Promise.all([...samples.values()].map((path) => learnTypes(path, signal)));
}

/** @type {(name: string) => Doc} */
export const typeNamed = (name) => types.get(name) ?? { name };

/** @type {(type: Doc) => string} */
export const titleOf = (type) => type.title || type.name;

/**
 * Returns a type and all that it extends, the most specific first.
 * @param {Doc} type
 */
export function lineageOf(type) {
  const lineage = [type];
  for (const each of lineage) {
    for (const name of each.extends ?? []) if (!lineage.some((other) => other.name === name)) lineage.push(typeNamed(name));
  }
  return lineage;
}

/** @type {(type: Doc, name: string) => boolean} */
export const isA = (type, name) => lineageOf(type).some((each) => each.name === name);

/** @type {(type: Doc) => boolean} */
export const isContainer = (type) => type.name === 'Shared' || type.contains?.length > 0;

/** @type {(type: Doc) => import('../ui/icons.js').IconName} */
export function iconOf(type) {
  if (isA(type, 'File')) return 'file';
  if (type.name === 'Shared') return 'link';
  return isContainer(type) ? 'folder' : 'object';
}

/** @type {(type: Doc) => {name: string, title: string}[]} its page views, with those that it inherits */
export function viewsOf(type) {
  const views = Object.assign({}, ...lineageOf(type).toReversed().map((each) => each.views));
  return Object.entries(views).map(([name, view]) => ({ name, title: view.title ?? capital(name) }));
}
