import { parse, stringify } from './json.js';

/**
 * @typedef {object} Request
 * @property {string} method
 * @property {string} url
 * @property {any} [body] sent as JSON, unless it is a Blob or FormData
 * @property {Record<string, string>} [headers]
 * @property {AbortSignal} [signal]
 */

/**
 * @typedef {object} Answer
 * @property {number} status
 * @property {any} body
 * @property {string} etag
 * @property {string | null} transaction null if nothing was changed
 */

/** @typedef {Pick<Request, 'headers' | 'signal'>} Options */

/** A request that failed. Its status is 0 if no answer came. */
export class Problem extends Error {
  /**
   * @param {number} status
   * @param {any} body
   */
  constructor(status, body) {
    super(body?.detail ?? `the server answered with the status ${status}`);
    this.status = status;
    this.body = body ?? {};
    /** @type {string} */
    this.code = this.body.code ?? '';
    /** @type {{pointer: string, detail: string}[]} */
    this.errors = this.body.errors ?? [];
  }
}

/** @type {(error: unknown, ...statuses: number[]) => boolean} */
export const hasStatus = (error, ...statuses) => error instanceof Problem && statuses.includes(error.status);

/** @param {unknown} error */
export const isAbort = (error) => error instanceof DOMException && error.name === 'AbortError';

export const unreachable = () => new Problem(0, { detail: 'the server cannot be reached; check that it is running, and your connection' });

/** With X-Requested-With, a 401 does not make the browser ask for a password itself. */
export const ownHeaders = { Accept: 'application/json', 'X-Requested-With': 'objserver-admin' };

/** Sends 'commit' after each write of this page that changed something. */
export const commits = new EventTarget();

/**
 * @param {number} status
 * @param {string} text
 * @param {(name: string) => string | null} header
 * @returns {Answer}
 * @throws {Problem}
 */
export function answerOf(status, text, header) {
  const body = text && header('Content-Type')?.includes('json') ? parse(text) : undefined;
  if (status >= 400) throw new Problem(status, body);
  const transaction = header('Transaction-Id');
  if (transaction) commits.dispatchEvent(new Event('commit'));
  return { status, body, etag: header('ETag') ?? '', transaction };
}

/**
 * @param {Request} request
 * @returns {Promise<Answer>}
 * @throws {Problem}
 */
export async function send({ method, url, body, headers, signal }) {
  const isJSON = body !== undefined && !(body instanceof Blob || body instanceof FormData);
  let response, text;
  try {
    response = await fetch(url, {
      method,
      signal,
      headers: { ...ownHeaders, ...(isJSON && { 'Content-Type': 'application/json' }), ...headers },
      body: isJSON ? stringify(body) : body,
    });
    text = await response.text();
  } catch (error) {
    throw isAbort(error) ? error : unreachable();
  }
  return answerOf(response.status, text, (name) => response.headers.get(name));
}

/** @type {(url: string, options?: Options) => Promise<any>} gives the body alone */
export const get = async (url, options) => (await send({ method: 'GET', url, ...options })).body;

/** @type {(method: string) => (url: string, body?: any, options?: Options) => Promise<Answer>} */
const writer = (method) => (url, body, options) => send({ method, url, body, ...options });

export const post = writer('POST');
export const put = writer('PUT');
export const patch = writer('PATCH');
export const del = writer('DELETE');
