import { get, post } from './api.js';
import { at, root } from './paths.js';

/** Who is looking. */
export const session = {
  /** @type {string | null} null for a guest */
  user: null,
  /** @type {string[]} */
  groups: [],
  /** @type {string[]} on the root */
  permissions: [],
};

export const isManager = () => session.permissions.includes('manage');

export async function loadSession() {
  Object.assign(session, await get(at(root, '@me', { permissions: true })));
}

/** @type {(user: string, password: string) => Promise<void>} */
export async function signIn(user, password) {
  await post(at(root, '@login'), { user, password });
  await loadSession();
}

export const signOut = () => post(at(root, '@logout'));
