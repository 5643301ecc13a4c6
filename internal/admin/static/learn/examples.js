// What the reference's commands say where a schema alone would give nonsense. They fit the demo.

/**
 * @typedef {object} Example
 * @property {Record<string, string>} [inPath] values of the path's parameters
 * @property {string} [query]
 * @property {any} [body]
 */

const company = { path: 'europe/pro' };
const region = { path: 'europe' };
const file = { path: 'welcome.txt' };
const address = { field: 'address' };
const staff = { name: 'staff' };
const reviewer = { name: 'Reviewer' };
const note = { name: 'Note' };

/** @type {Record<string, Example>} by operationId */
export const examples = {
  putObject: { inPath: { path: 'europe/pro/ann' }, body: { name: 'Ann Example', age: 34 } },
  addChildren: { inPath: company, body: { name: 'Bob Example' } },
  patchObject: { body: { age: 46 } },
  deleteObject: { inPath: { path: 'europe/nord' } },
  readField: { inPath: { field: 'skills/0' } },
  putField: { inPath: address, body: { city: 'Bern' } },
  appendToField: { inPath: { field: 'skills' }, body: 'go' },
  patchField: { inPath: address, body: { street: 'New Lane' } },
  deleteField: { inPath: address },
  downloadFile: { inPath: file },
  uploadFile: { inPath: file },
  moveObject: { inPath: { path: 'asia/cs/max' }, body: { to: '/europe/pro' } },
  copyObject: { body: { to: '/asia/cs' } },
  runBatch: { inPath: company, body: { requests: [{ method: 'PATCH', path: 'roger', body: { age: 47 } }, { method: 'GET', path: '@items' }] } },
  listItems: { inPath: company, query: 'where.age:gte=30&sort=-age' },
  queryItems: { inPath: company, body: { where: { age: { $gte: 30 } } } },
  patchItems: { inPath: company, query: 'where.age:gte=40&dry_run=true', body: { senior: true } },
  deleteItems: { inPath: company, query: 'where.age:lt=18&dry_run=true' },
  search: { inPath: region, query: 'q=roger' },
  querySearch: { inPath: region, body: { where: { age: { $gte: 30 } } } },
  searchByPlace: { inPath: region, query: 'near=8.54,47.37' },
  queryByPlace: { inPath: region, body: { where: { city: 'Oslo' } } },
  putType: { inPath: note, body: { schema: { type: 'object', properties: { text: { type: 'string' } } } } },
  deleteType: { inPath: note },
  putSharing: { body: { grants: { authenticated: ['Reader'] } } },
  addToken: { body: { name: 'nightly' } },
  putUser: { body: { password: 'CHOOSE A PASSWORD' } },
  readGroup: { inPath: staff },
  putGroup: { inPath: staff },
  deleteGroup: { inPath: staff },
  readRole: { inPath: { name: 'Editor' } },
  putRole: { inPath: reviewer, body: { permissions: ['view', 'edit'] } },
  deleteRole: { inPath: reviewer },
  readVersion: { inPath: { version: '1' } },
  importObjects: { inPath: company, query: 'dry_run=true' },
  exportObjects: { inPath: company, query: 'format=csv' },
};
