// When someone else has saved first: both sets of changes are shown, and joined.

import { h, uniqueId } from '../core/dom.js';
import { docOf, equal, isDoc, keysOf } from '../core/json.js';
import { anything, kindOf, labelOf, membersOf } from '../form/schema.js';
import { valueView } from '../form/values.js';
import { dialog } from '../ui/dialog.js';
import { table } from '../ui/table.js';

/** @import { Doc } from '../core/json.js' */
/** @import { Schema } from '../form/schema.js' */
/** @typedef {{base: any, theirs: any, mine: any}} Versions */

/**
 * @typedef {object} Difference
 * @property {string} label
 * @property {Schema} schema
 * @property {Versions} versions
 * @property {'theirs' | 'mine' | undefined} winner undefined where both changed it
 * @property {string} id
 */

/**
 * Lists where two versions differ, and returns a function that joins them once each difference has a winner.
 * @param {Versions} versions
 * @param {Schema} schema
 * @param {string[]} labels
 * @param {Difference[]} found
 * @returns {() => any}
 */
function compare(versions, schema, labels, found) {
  const { base, theirs, mine } = versions;
  if (equal(theirs, mine)) return () => mine;
  if (labels.length && !([base, theirs, mine].every(isDoc) && kindOf(schema, mine) === 'group')) {
    const winner = equal(base, mine) ? 'theirs' : equal(base, theirs) ? 'mine' : undefined;
    /** @type {Difference} */
    const difference = { label: labels.join(' › '), schema, versions, winner, id: uniqueId() };
    found.push(difference);
    return () => versions[difference.winner ?? 'mine'];
  }
  const members = new Map(membersOf(schema));
  const parts = [...new Set([...keysOf(theirs), ...keysOf(mine)])].map((key) => {
    const member = members.get(key) ?? anything;
    return { key, join: compare({ base: base[key], theirs: theirs[key], mine: mine[key] }, member, [...labels, labelOf(key, member)], found) };
  });
  return () => docOf(parts.map(({ key, join }) => /** @type {[string, any]} */ ([key, join()])).filter(([, value]) => value !== undefined));
}

/** @type {(side: 'theirs' | 'mine') => (difference: Difference) => HTMLElement} */
const option = (side) => (difference) => h('label.version',
  h('input', {
    type: 'radio', name: difference.id, required: true, checked: difference.winner === side, onchange: () => (difference.winner = side),
    'aria-label': `${side === 'mine' ? 'Your' : 'Their'} ${difference.label}`,
  }),
  valueView(difference.versions[side], difference.schema));

/**
 * @param {Versions} versions of an object's fields
 * @param {Schema} schema
 * @returns {Promise<Doc | undefined>} the fields to save, or nothing if the caller would rather go on editing
 */
export async function reconcile(versions, schema) {
  if (equal(versions.base, versions.theirs)) return versions.mine; // it was only moved or shared
  /** @type {Difference[]} */
  const differences = [];
  const join = compare(versions, schema, [], differences);
  if (!differences.length) return join();
  const clashes = differences.some(({ winner }) => !winner);
  const name = (/** @type {Difference} */ { label, winner }) =>
    h('div.row', h('strong', label), !winner && h('span.badge.warning', 'Both changed'));
  const body = [
    h('p.muted', clashes ? 'Choose what to keep where you both changed a field. What they saved also stays in the history.'
      : 'You changed different fields, so both sets of changes can be kept.'),
    table('Differences', [
      { title: 'Field', cell: name, kind: 'wrap' },
      { title: 'Theirs', cell: option('theirs'), kind: 'wrap' },
      { title: 'Yours', cell: option('mine'), kind: 'wrap' },
    ], differences),
  ];
  return dialog({ title: 'Someone else saved first', body, action: 'Save merged', cancel: 'Keep editing', submit: join, wide: true });
}
