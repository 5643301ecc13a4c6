import createClient from 'openapi-fetch';
import type { components, paths } from './api.js';

type Schemas = components['schemas'];

/** The names of the server's types. */
export type TypeName = { [Key in keyof Schemas]: Key extends `type.${infer Name}` ? Name : never }[keyof Schemas];

/** An object as it is read. */
export type Stored<Name extends TypeName> = Schemas[`type.${Name}`];

/** The fields that a type's schema names, without the server's keys. */
export type Fields<Name extends TypeName> = {
  [Key in keyof Stored<Name> as Key extends `_${string}` ? never : string extends Key ? never : Key]: Stored<Name>[Key];
};

/** A refusal by the server. */
export class ProblemError extends Error {
  constructor(readonly problem: Schemas['Problem']) {
    super(problem.detail);
  }
}

/** `{path}` and `{field}` span segments, so their slashes are sent as they are. */
function pathSerializer(template: string, params: Record<string, unknown>): string {
  return template.replace(/\{(\w+)\}/g, (_, name: string) => String(params[name]).split('/').map(encodeURIComponent).join('/'));
}

function stored<Name extends TypeName>(type: Name, { data, error }: { data?: Schemas['Object']; error?: Schemas['Problem'] }) {
  if (error) throw new ProblemError(error);
  if (data?._type !== type) throw new TypeError(`${data?._path} has the type ${data?._type}, not ${type}`);
  return data as Stored<Name>;
}

/** Returns a client that acts with a token. Its paths are plain names joined by slashes, such as `europe/pro`. */
export function connect(baseUrl: string, token: string) {
  const api = createClient<paths>({ baseUrl, pathSerializer, headers: { Authorization: `Bearer ${token}` } });
  return {
    api,
    async get<Name extends TypeName>(type: Name, path: string) {
      return stored(type, await api.GET('/{path}/@json', { params: { path: { path } } }));
    },
    async put<Name extends TypeName>(type: Name, path: string, fields: Fields<Name>) {
      return stored(type, await api.PUT('/{path}', { params: { path: { path } }, body: { ...fields, _type: type } }));
    },
  };
}
