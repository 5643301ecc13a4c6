import { follow } from '../past/feed.js';
import { commits } from './api.js';
import { root } from './paths.js';
import { session } from './session.js';

/** @import { Doc } from './json.js' */

/** Commits that come this close together are told as one. */
const pause = 250;

/**
 * Calls back after commits below a path, whoever made them. One call ends before the next begins.
 * @param {string} path
 * @param {(changes: Doc[] | null) => unknown} changed given null if what changed is not known
 * @param {AbortSignal} signal
 * @param {boolean} [anywhere] what is shown at the path can live elsewhere
 */
export function whenChanged(path, changed, signal, anywhere) {
  /** @type {Doc[] | null | undefined} undefined while there is no news */
  let news;
  let busy = false;
  /** @param {Doc[] | undefined} changes */
  const tell = async (changes) => {
    news = changes && news !== null ? [...(news ?? []), ...changes] : null;
    if (busy) return;
    busy = true;
    while (news !== undefined) {
      await new Promise((resolve) => setTimeout(resolve, pause));
      const told = news;
      news = undefined;
      if (!signal.aborted) await changed(told);
    }
    busy = false;
  };
  commits.addEventListener('commit', () => tell(undefined), { signal }); // the feed may be down
  follow(anywhere && session.permissions.includes('view') ? root : path, (event) => tell(event?.changes), signal);
}
