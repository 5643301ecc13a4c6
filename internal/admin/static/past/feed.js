// The feed of changes. A browser allows a host six connections across all its tabs, so all
// followers share one stream, at the root, and a hidden page has none.

import { ownHeaders } from '../core/api.js';
import { at, namesOf, root } from '../core/paths.js';
import { session } from '../core/session.js';

/** @import { Doc } from '../core/json.js' */
/** @typedef {{path: string, onChange: (event?: Doc) => unknown}} Follower */

const firstPause = 1000;
const longestPause = 30_000;

/** @type {Set<Follower>} */
const followers = new Set();
/** @type {{user: string | null, end: AbortController} | undefined} */
let stream;

/**
 * Calls back with each commit that touches a path or anything below it. Whenever a stream opens it
 * calls with nothing, as commits may have been missed.
 * @param {string} path
 * @param {Follower['onChange']} onChange
 * @param {AbortSignal} signal
 */
export function follow(path, onChange, signal) {
  if (signal.aborted) return;
  const follower = { path, onChange };
  followers.add(follower);
  signal.addEventListener('abort', () => {
    followers.delete(follower);
    adjust();
  });
  adjust();
}

document.addEventListener('visibilitychange', adjust);

function adjust() {
  const wanted = followers.size > 0 && !document.hidden;
  if (wanted && stream?.user === session.user) return;
  stream?.end.abort();
  stream = wanted ? { user: session.user, end: new AbortController() } : undefined;
  if (stream) keepListening(stream.end.signal);
}

/** @param {AbortSignal} signal */
async function keepListening(signal) {
  for (let pause = firstPause; !signal.aborted; pause = Math.min(2 * pause, longestPause)) {
    const response = await fetch(at(root, '@changes'), { headers: { ...ownHeaders, Accept: 'text/event-stream' }, signal }).catch(() => null);
    if (response?.ok && response.body) {
      pause = firstPause;
      for (const { onChange } of followers) onChange();
      await readEvents(response.body);
    }
    await new Promise((resolve) => setTimeout(resolve, pause));
  }
}

/** @param {NonNullable<Response['body']>} body */
async function readEvents(body) {
  const reader = body.pipeThrough(new TextDecoderStream()).getReader();
  for (let rest = ''; ;) {
    const { value } = await reader.read().catch(() => ({ value: undefined }));
    if (value === undefined) return;
    const lines = (rest + value).split('\n');
    rest = lines.pop() ?? '';
    for (const line of lines) if (line.startsWith('data:')) tell(JSON.parse(line.slice('data:'.length)));
  }
}

/** @param {Doc} event */
function tell(event) {
  for (const { path, onChange } of followers) {
    const names = namesOf(path);
    const isBelow = (/** @type {string | undefined} */ other) => other && namesOf(other).slice(0, names.length).join('/') === names.join('/');
    const changes = event.changes.filter((/** @type {Doc} */ change) => isBelow(change.path) || isBelow(change.from));
    if (event.count > event.changes.length) onChange(); // only the first changes are named
    else if (changes.length) onChange({ ...event, changes });
  }
}
