// Reads an OpenAPI description.

import { entriesOf } from '../core/json.js';

/** @import { Doc } from '../core/json.js' */

const methods = ['get', 'head', 'put', 'post', 'patch', 'delete', 'options'];

export class Description {
  /** @param {Doc} whole */
  constructor(whole) {
    this.whole = whole;
    /** @type {Doc[]} without those that only repeat another at the root */
    this.operations = entriesOf(whole.paths)
      .filter(([path]) => !whole.paths[`/{path}${path === '/' ? '' : path}`])
      .flatMap(([path, item]) => entriesOf(item).filter(([key]) => methods.includes(key)).map(([method, operation]) => ({
        ...operation,
        path,
        method: method.toUpperCase(),
        parameters: [...(item.parameters ?? []), ...(operation.parameters ?? [])].map((parameter) => this.resolve(parameter)),
      })));
    /** The schemas of the live types, by name. */
    this.types = entriesOf(whole.components.schemas).filter(([key]) => key.startsWith('type.')).map(([key, schema]) => ({ name: key.slice('type.'.length), schema }));
  }

  /** @type {(part: any, depth?: number) => Doc} follows references */
  resolve(part, depth = 0) {
    if (typeof part?.$ref !== 'string' || depth > 16) return part ?? {};
    const { $ref, ...own } = part;
    const target = $ref.split('/').slice(1).reduce((/** @type {any} */ found, /** @type {string} */ key) => found?.[key], this.whole);
    return { ...this.resolve(target, depth + 1), ...own };
  }

  /** @type {(given: any, depth?: number) => {name: string, required: boolean, schema: Doc, description?: string}[]} */
  keysIn(given, depth = 0) {
    const schema = this.resolve(given);
    const own = entriesOf(schema.properties ?? {}).map(([name, member]) =>
      ({ name, required: Boolean(schema.required?.includes(name)), schema: member, description: this.resolve(member).description }));
    const all = [...(depth < 8 ? (schema.allOf ?? []) : []).flatMap((/** @type {any} */ part) => this.keysIn(part, depth + 1)), ...own];
    return [...new Map(all.map((key) => [key.name, key])).values()];
  }

  /** @type {(given: any, depth?: number) => string} says in a few words what a schema takes */
  kindOf(given, depth = 0) {
    const schema = this.resolve(given);
    const parts = schema.oneOf ?? schema.anyOf ?? schema.allOf?.slice(0, 1);
    if (schema.enum) return schema.enum.map(String).join(' | ');
    if (depth > 3) return schema.type ?? 'any';
    if (schema.type === 'array') return `list of ${this.kindOf(schema.items, depth + 1)}`;
    if (!schema.type && parts) return [...new Set(parts.map((/** @type {any} */ part) => this.kindOf(part, depth + 1)))].join(' or ');
    return schema.format ?? schema.type ?? 'any';
  }

  /** @type {(given: any, depth?: number) => any} makes the least value that shows a schema's shape */
  sample(given, depth = 0) {
    const schema = this.resolve(given);
    const known = schema.example ?? schema.enum?.[0] ?? schema.default;
    if (known !== undefined || depth > 4) return known;
    if (schema.oneOf) return this.sample(schema.oneOf[0], depth + 1);
    if (schema.type === 'array') return [this.sample(schema.items, depth + 1)];
    if (schema.type && schema.type !== 'object') return schema.type === 'string' ? '…' : schema.type === 'boolean' || 1;
    const keys = this.keysIn(schema);
    const wanted = keys.filter((key, i) => key.required || i < (schema.minProperties ?? 0) || this.resolve(key.schema).example !== undefined);
    return Object.fromEntries(wanted.map((key) => [key.name, this.sample(key.schema, depth + 1)]));
  }
}
