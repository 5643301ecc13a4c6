// Numbers, times and sentences as people read them.

const whole = new Intl.NumberFormat();
const instant = new Intl.DateTimeFormat(undefined, { dateStyle: 'medium', timeStyle: 'short' });
const relative = new Intl.RelativeTimeFormat('en', { numeric: 'auto' });

/** @param {number} n */
export const count = (n) => whole.format(n);

/** @type {(n: number, noun: string, nouns?: string) => string} */
export const plural = (n, noun, nouns = `${noun}s`) => `${count(n)} ${n === 1 ? noun : nouns}`;

/** @param {string} time */
export const dateTime = (time) => (Number.isNaN(Date.parse(time)) ? time : instant.format(new Date(time)));

/** @param {string} time */
export function ago(time) {
  const minutes = (Date.now() - Date.parse(time)) / 60_000;
  if (minutes < 1) return 'just now';
  if (minutes < 60) return relative.format(-Math.floor(minutes), 'minute');
  if (minutes < 24 * 60) return relative.format(-Math.floor(minutes / 60), 'hour');
  return minutes < 7 * 24 * 60 ? relative.format(-Math.round(minutes / (24 * 60)), 'day') : dateTime(time);
}

/** @param {number} size */
export function bytes(size) {
  const power = Math.min(3, Math.floor(Math.log2(Math.max(size, 1)) / 10));
  return power ? `${(size / 1024 ** power).toFixed(1)} ${['KiB', 'MiB', 'GiB'][power - 1]}` : plural(size, 'byte');
}

/** @param {string} text */
export const capital = (text) => text.charAt(0).toUpperCase() + text.slice(1);

/**
 * Makes a sentence of an error's message. One that starts with a parameter or a path keeps its case.
 * @param {unknown} error
 */
export const sentence = (error) =>
  (error instanceof Error ? error.message : String(error)).replace(/^[a-z]+(?=,? |$)/, capital).replace(/(?<![.?!])$/, '.');
