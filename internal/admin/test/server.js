// The real binary, on loopback, with the demo tree.

import assert from 'node:assert/strict';
import { randomUUID } from 'node:crypto';
import { mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import { start, stop } from './process.js';

export const password = 'plum-kettle';

/** Between them, the stores also cover running with a base path and without. */
export const stores = [
  { name: 'embedded', base: '', flags: () => ['--data', mkdtempSync(join(process.env.UI_SCRATCH, 'data-'))] },
  { name: 'MongoDB', base: '/api', flags: () => ['--mongo-uri', newDatabase()] },
].slice(0, process.env.UI_MONGO ? 2 : 1);

const newDatabase = () => process.env.UI_MONGO.replace(/^(.+?\/\/[^/?]+)[^?]*/, `$1/objserver_test_${randomUUID().slice(0, 8)}`);

export async function startServer(store, extraFlags) {
  const flags = ['serve', '--listen', '127.0.0.1:0', '--log-level', 'error', '--base-path', store.base, ...store.flags(), ...extraFlags];
  const env = { OBJSERVER_ADMIN_PASSWORD: password };
  const { child, match } = await start(process.env.UI_SERVER, flags, /http:\/\/127\.0\.0\.1:\d+/, env);
  const url = match[0] + store.base;
  return { url, origin: match[0], base: store.base, api: client(url, 'admin'), stop: () => stop(child) };
}

/** Calls the API, and fails unless it succeeds. A string or a Buffer is sent as it is. */
export function client(url, user) {
  const send = (method, path, body, headers) => fetch(url + path, {
    method,
    headers: { Authorization: `Basic ${btoa(`${user}:${password}`)}`, Accept: 'application/json', 'Content-Type': 'application/json', ...headers },
    body: typeof body === 'object' && !Buffer.isBuffer(body) ? JSON.stringify(body) : body,
  });
  const text = async (method, path, body, headers) => {
    const response = await send(method, path, body, headers);
    const answer = await response.text();
    assert.ok(response.ok, `${method} ${path}: ${response.status} ${answer}`);
    return answer;
  };
  const json = (method) => async (...request) => JSON.parse((await text(method, ...request)) || 'null');
  return {
    get: json('GET'), put: json('PUT'), post: json('POST'), patch: json('PATCH'), delete: json('DELETE'),
    text: (path) => text('GET', path),
    status: async (path) => (await send('HEAD', path)).status,
  };
}
