import type { connect } from './client.js';

/** Never run. Compiling fails unless each of these is an error. */
export async function mistakes(client: ReturnType<typeof connect>) {
  // @ts-expect-error: an age is a number
  await client.put('Employee', 'europe/pro/ann', { name: 'Ann', age: '31' });
  // @ts-expect-error: the name is required
  await client.put('Employee', 'europe/pro/ann', { age: 31 });
  // @ts-expect-error: the field is misspelt
  await client.put('Employee', 'europe/pro/ann', { name: 'Ann', agee: 31 });
  // @ts-expect-error: there is no such type
  await client.get('Employe', 'europe/pro/roger');
  // @ts-expect-error: a name is text
  Math.round((await client.get('Employee', 'europe/pro/roger')).name);
  // @ts-expect-error: a size is a number
  await client.api.GET('/@items', { params: { query: { size: 'ten' } } });
}
