// The difference between two texts, word by word.

/** @typedef {{text: string, changed: boolean}} Run */

/** Past this many pairs of words, all between the common start and end counts as changed. */
const mostPairs = 1_000_000;

/**
 * Cuts two texts into runs that both have, and runs that only one has.
 * @param {string} before
 * @param {string} after
 * @returns {Run[][]} those of each
 */
export function compareWords(before, after) {
  const [a, b] = [before, after].map((text) => text.match(/[\p{L}\p{M}\p{N}]+|[^]/gu) ?? []);
  const shortest = Math.min(a.length, b.length);
  let start = 0;
  let end = 0;
  while (start < shortest && a[start] === b[start]) start++;
  while (start + end < shortest && a.at(-1 - end) === b.at(-1 - end)) end++;
  const kept = common(a.slice(start, a.length - end), b.slice(start, b.length - end));
  return [a, b].map((words, side) => runsOf(words, (i) => i >= start && i < words.length - end && !kept[side].has(i - start)));
}

/** @type {(a: string[], b: string[]) => Set<number>[]} the positions, in each, of a longest common subsequence */
function common(a, b) {
  const kept = [new Set(), new Set()];
  if (!b.length || a.length * b.length > mostPairs) return kept;
  const lengths = Array.from({ length: a.length + 1 }, () => new Uint16Array(b.length + 1));
  for (let i = a.length - 1; i >= 0; i--) {
    for (let j = b.length - 1; j >= 0; j--) {
      lengths[i][j] = a[i] === b[j] ? lengths[i + 1][j + 1] + 1 : Math.max(lengths[i + 1][j], lengths[i][j + 1]);
    }
  }
  for (let i = 0, j = 0; i < a.length && j < b.length;) {
    if (a[i] === b[j]) {
      kept[0].add(i++);
      kept[1].add(j++);
    } else if (lengths[i + 1][j] >= lengths[i][j + 1]) i++;
    else j++;
  }
  return kept;
}

/** @type {(words: string[], isChanged: (position: number) => boolean) => Run[]} */
function runsOf(words, isChanged) {
  /** @type {Run[]} */
  const runs = [];
  words.forEach((text, i) => {
    const changed = isChanged(i) || (text === ' ' && isChanged(i - 1) && isChanged(i + 1));
    const last = runs.at(-1);
    if (last?.changed === changed) last.text += text;
    else runs.push({ text, changed });
  });
  return runs;
}
