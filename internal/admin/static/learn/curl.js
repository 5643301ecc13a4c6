// Requests as commands for a POSIX shell.

import { stringify } from '../core/json.js';
import { session } from '../core/session.js';
import { copyText } from './copy.js';

/** @import { Request } from '../core/api.js' */

/** @param {string} word */
const quote = (word) => (/^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`);

/**
 * Returns a command that holds no secret: curl asks for the password.
 * @param {Request} request
 */
export function curlOf({ method, url, body, headers = {} }) {
  const address = location.origin + url;
  const all = { ...(body !== undefined && { 'Content-Type': 'application/json' }), ...headers };
  return [
    'curl',
    ...(session.user ? ['-u', session.user] : []),
    ...(method === 'GET' ? [] : method === 'HEAD' ? ['-I'] : ['-X', method]),
    ...(/[[\]{}]/.test(address) ? ['--globoff'] : []),
    address,
    ...Object.entries(all).flatMap(([name, value]) => ['-H', `${name}: ${value}`]),
    ...(body === undefined ? [] : ['--data-raw', stringify(body)]),
  ].map(quote).join(' ');
}

/** @param {Request} request */
export const copyAsCurl = (request) =>
  copyText(curlOf(request), session.user ? 'Copied as curl. It will ask for your password.' : 'Copied as curl');
