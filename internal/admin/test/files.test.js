import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { suite } from './harness.js';
import { lists } from './listing.js';

const picture = readFileSync(new URL('../static/logo.svg', import.meta.url), 'utf8').replace('<svg', '<svg width="160" height="160"');

async function drop(ui, files) {
  const dataTransfer = await ui.page.evaluateHandle((given) => {
    const carried = new DataTransfer();
    for (const [name, type, content] of given) carried.items.add(new File([content], name, { type }));
    return carried;
  }, files);
  await ui.page.dispatchEvent('main', 'dragover', { dataTransfer });
  await ui.sees(/^Drop to/);
  await ui.page.dispatchEvent('main', 'drop', { dataTransfer });
}

async function pick(ui, button, name, content) {
  const [chooser] = await Promise.all([ui.page.waitForEvent('filechooser'), ui.click(button)]);
  await chooser.setFiles({ name, mimeType: 'text/plain', buffer: Buffer.from(content) });
}

suite('files and data', (test) => {
  test('dropped files are uploaded with progress, and previewed', async (ui) => {
    const { page } = ui;
    await ui.open('/asia');
    const seen = ui.role('progressbar', 'Uploading 2 files').waitFor();
    await page.route(/\/asia$/, (route) => seen.then(() => route.continue()), { times: 1 });
    await drop(ui, [['logo.svg', 'image/svg+xml', picture], ['notes.txt', 'text/plain', '<b>Plain</b>']]);
    await lists(ui, 'cs', 'logo.svg', 'notes.txt');
    assert.equal(await ui.api.text('/asia/logo.svg/@file'), picture);

    await ui.click('logo.svg', 'link');
    await ui.eventually(() => ui.role('img', 'logo.svg').evaluate((image) => image.naturalWidth), 160);
    await ui.look('file');

    await ui.click('notes.txt', 'treeitem');
    await ui.sees('<b>Plain</b>');
    await pick(ui, 'Replace', 'other.txt', 'Second');
    await page.locator('pre', { hasText: 'Second' }).waitFor();
    const [download] = await Promise.all([page.waitForEvent('download'), ui.click('Download', 'link')]);
    assert.deepEqual([download.suggestedFilename(), readFileSync(await download.path(), 'utf8')], ['notes.txt', 'Second']);
  });

  test('an import shows its errors by row and a preview; an export is of the query', async (ui) => {
    const { page } = ui;
    ui.expectRefusal(422);
    await ui.open('/europe/pro');
    await ui.choose('Add', 'Import');
    await pick(ui, 'Choose a file', 'staff.csv', 'login;name;age\nann;Ann;34\nbob;Bob;old\ncid;;51\n');
    await page.getByRole('row', { name: /^3 age/ }).waitFor();
    await page.getByRole('row', { name: /^4 name/ }).waitFor();
    assert.equal(await ui.role('button', 'Import').isDisabled(), true);
    await ui.look('import-errors');

    await drop(ui, [['staff.csv', 'text/csv', 'login;name;age\nann;Ann;34\nbob;Bob;19\ncid;Cid;51\n']]);
    await ui.sees('3 to add');
    await ui.field('Column that names them').fill('login');
    await page.keyboard.press('Enter');
    await page.getByRole('row', { name: /^bob Employee Bob 19/ }).waitFor();
    await ui.look('import');
    assert.equal(await ui.api.status('/europe/pro/ann'), 404, 'a preview stores nothing');
    await ui.click('Import 3 objects');
    await lists(ui, 'ann', 'bob', 'cid', 'roger');

    await ui.open('/europe/pro?where.age:gte=30&sort=-age&size=1');
    const [download] = await Promise.all([page.waitForEvent('download'), ui.choose('Export', 'JSON Lines')]);
    const lines = readFileSync(await download.path(), 'utf8').trim().split('\n');
    assert.deepEqual(lines.map((line) => JSON.parse(line)._name), ['cid', 'roger', 'ann']);
  });
});
