import { post } from '../core/api.js';
import { at } from '../core/paths.js';

const longestName = 255;
const namesAtOnce = 500;

/** @type {(name: string, attempt: number) => string} a.txt, a-copy.txt, a-copy-2.txt */
function copyName(name, attempt) {
  if (attempt === 0) return name;
  const [, whole, extension = ''] = /^(.+?)(\.\w{1,8})?$/s.exec(name) ?? [];
  const ending = `-copy${attempt > 1 ? `-${attempt}` : ''}${extension}`;
  const stem = [...whole];
  while (new TextEncoder().encode(stem.join('') + ending).length > longestName) stem.pop();
  return stem.join('') + ending;
}

/** @type {(path: string, names: string[]) => Promise<string[]>} */
async function takenOf(path, names) {
  const taken = [];
  for (let i = 0; i < names.length; i += namesAtOnce) {
    const query = { where: { _name: { $in: names.slice(i, i + namesAtOnce) } }, fields: '_name', size: namesAtOnce, count: false };
    for (const { _name } of (await post(at(path, '@items'), query)).body.items) taken.push(_name);
  }
  return taken;
}

/**
 * Returns for each name one that is free in a container, and that differs from the others.
 * @param {string} path
 * @param {string[]} names
 */
export async function freeNames(path, names) {
  /** @type {string[]} */
  const chosen = [];
  const taken = new Set();
  const attempts = new Map();
  const nextName = (/** @type {string} */ name) => copyName(name, attempts.set(name, (attempts.get(name) ?? -1) + 1).get(name));
  for (let waiting = names.map((_, i) => i); waiting.length;) {
    for (const i of waiting) chosen[i] = nextName(names[i]);
    for (const name of await takenOf(path, waiting.map((i) => chosen[i]))) taken.add(name);
    waiting = waiting.filter((i) => taken.has(chosen[i]) || !taken.add(chosen[i]));
  }
  return chosen;
}
