import { connect, ProblemError } from './client.js';

const { OBJSERVER_URL = 'http://127.0.0.1:8080', OBJSERVER_TOKEN = '' } = process.env;
const client = connect(OBJSERVER_URL, OBJSERVER_TOKEN);

const roger = await client.get('Employee', 'europe/pro/roger');
console.log(`${roger.name} knows ${roger.skills?.join(' and ')}`);

const zoe = await client.put('Employee', 'europe/pro/zoë', { name: 'Zoë Example', age: 31 });
console.log(`${zoe._path} is at version ${zoe._version}`);

const { data: page } = await client.api.POST('/{path}/@items', {
  params: { path: { path: 'europe/pro' } },
  body: { where: { age: { $gte: 30 } }, sort: 'age' },
});
console.log(`by age: ${page?.items.map((item) => item._name).join(', ')}`);

// What TypeScript cannot say, the server still checks.
try {
  await client.put('Employee', 'europe/pro/zoë', { name: 'Zoë Example', age: -1 });
} catch (error) {
  if (!(error instanceof ProblemError)) throw error;
  console.log(`refused: ${error.problem.code} at ${error.problem.errors?.[0]?.pointer}`);
}
