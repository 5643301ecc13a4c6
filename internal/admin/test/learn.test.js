import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { suite } from './harness.js';
import { password } from './server.js';

/** Runs what is on the clipboard, with the password that curl would ask for. */
async function runCopied(ui) {
  const command = await ui.page.evaluate(() => navigator.clipboard.readText());
  assert.ok(command.startsWith('curl -u admin ') && command.includes(ui.server.origin), command);
  return JSON.parse(execFileSync('sh', ['-c', command.replace('-u admin', `--silent --noproxy '*' -u admin:${password}`)]));
}

suite('learning the API', (test) => {
  test('copies what is on screen as curl, and reads the reference', async (ui) => {
    const name = "it's $HOME & `more`";
    await ui.api.put(`/${encodeURIComponent(name)}/one?parents=true`, { n: 1 });
    await ui.api.put(`/${encodeURIComponent(name)}/two`, { n: 2 });
    await ui.open(`/${encodeURIComponent(name)}?where.n:gt=1&sort=n`);
    await ui.choose('More actions', 'Copy as curl');
    await ui.sees('Copied as curl');
    assert.deepEqual((await runCopied(ui)).items.map(({ _name }) => _name), ['two']);

    await ui.click('API reference', 'link');
    await ui.sees('A tree of typed JSON objects.');
    await ui.look('reference');
    await ui.field('Search the reference').fill('get bbox');
    await ui.page.getByText('Find descendants by place', { exact: true }).click();
    await ui.page.locator('dt').getByText('near').waitFor();
    await ui.look('operation');

    await ui.click('Sharing', 'link');
    await ui.page.getByText('Read the grants made on an object').click();
    await ui.page.locator('.operation[open]').getByRole('button', { name: 'Copy the command' }).click();
    assert.deepEqual(await runCopied(ui), { inherit: true, grants: {} });

    await ui.click('This server’s types', 'link');
    await ui.page.locator('summary').getByText('Employee').click();
    await ui.sees('list of string');

    await ui.field('Search the reference').fill('/');
    await ui.sees('Requests that match');
    const all = await ui.page.locator('.operation').evaluateAll((rows) => rows.map((row) => (row.open = true)).length);
    assert.ok(all > 60, `only ${all} operations`);
    await ui.eventually(() => ui.page.locator('.operation .copyable').count(), all);

    // The rest are left to fill in, never end, or need a file.
    const commands = (await ui.page.locator('.operation .copyable pre').allTextContents())
      .filter((command) => !/\/(ID|TRANSACTION)\b|…|@changes|@FILE/.test(command));
    assert.ok(commands.length > 55, `only ${commands.length} commands`);
    const rank = (command) => (command.includes('-X DELETE') ? 2 : command.includes('-X PUT') ? 0 : 1);
    const statusOf = (command) => Number(execFileSync('sh', ['-c',
      command.replace('-u admin', `--silent --noproxy '*' -u admin:${password} -o /dev/null -w '%{http_code}'`)]));
    const answers = commands.sort((a, b) => rank(a) - rank(b)).map((command) => [statusOf(command), command]);
    assert.deepEqual(answers.filter(([status]) => status >= 400), []);
  });
});
