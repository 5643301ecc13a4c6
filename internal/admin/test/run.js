// Builds the server, starts MongoDB, and runs the tests on both stores: all of them, or the files named.
//
//   UI_STORES=embedded   leaves MongoDB out
//   UI_BINARY=FILE       skips the build, and takes the UI from static/ as it is now
//   UI_SHOTS=FOLDER      saves each screen that a test looks at: light and dark, wide and narrow

import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { freePort, start, stop } from './process.js';

const here = fileURLToPath(new URL('.', import.meta.url));
const scratch = mkdtempSync(join(tmpdir(), 'objserver-ui-'));

function build(name, source) {
  const binary = join(scratch, name);
  execFileSync('go', ['build', '-o', binary, source], { cwd: join(here, '../../..'), stdio: 'inherit' });
  return binary;
}

async function startMongo() {
  if (process.env.UI_STORES === 'embedded') return {};
  if (process.env.OBJSERVER_TEST_MONGO_URI) return { uri: process.env.OBJSERVER_TEST_MONGO_URI };
  try {
    const flags = ['--port', await freePort(), '--data', scratch];
    const { child, match } = await start(build('mongod', './internal/mongotest/cmd/mongod'), flags, /--mongo-uri '(.+)'/);
    return { child, uri: match[1] };
  } catch (error) {
    if (process.env.CI === 'true') throw error;
    console.log(`THE BROWSER TESTS ON MONGODB WILL BE SKIPPED\n${error.message}`);
    return {};
  }
}

let mongo = {};
try {
  const server = process.env.UI_BINARY ?? build('objserver', './cmd/objserver');
  mongo = await startMongo();
  const all = readdirSync(here).filter((name) => name.endsWith('.test.js')).map((name) => join(here, name));
  const given = process.argv.slice(2);
  const flags = ['--test', '--test-reporter=spec', '--test-concurrency=2', ...given.filter((word) => word.startsWith('-'))];
  const files = given.filter((word) => !word.startsWith('-'));
  const env = { ...process.env, UI_SERVER: server, UI_MONGO: mongo.uri ?? '', UI_SCRATCH: scratch };
  const [code] = await once(spawn(process.execPath, [...flags, ...(files.length ? files : all)], { env, stdio: 'inherit' }), 'exit');
  process.exitCode = code ?? 1;
} finally {
  await stop(mongo.child);
  rmSync(scratch, { recursive: true, force: true });
}
