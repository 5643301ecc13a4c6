import assert from 'node:assert/strict';
import { suite } from './harness.js';
import { lists, stored } from './listing.js';

async function setUp(api) {
  for (const path of ['/desk/a.txt', '/desk/b/inner', '/desk/c', '/desk/d', '/tray/c']) await api.put(`${path}?parents=true`, {});
  await api.put('/many', { _type: 'Storage' });
  await api.post('/many', Array.from({ length: 30 }, (_, n) => ({ n })));
}

const tick = (ui, name, modifiers) => ui.field(`Select ${name}`).click({ modifiers });
const undo = (ui, text) => ui.page.locator('.toast', { hasText: text }).getByRole('button', { name: 'Undo' }).click();

suite('organising', (test) => {
  test('cut, copy and paste are each one transaction', async (ui) => {
    await ui.open('/desk');
    await tick(ui, 'a.txt');
    await tick(ui, 'c', ['Shift']);
    await ui.sees('3 selected');
    await ui.look('selection');
    await ui.click('Cut');
    await ui.click('tray', 'treeitem');
    ui.expectRefusal(409);
    await ui.click('Paste 3 objects');
    await ui.sees('is taken in /tray');
    assert.deepEqual(await stored(ui, '/tray'), ['c'], 'none has moved');

    await ui.choose('Actions for c', 'Rename');
    await ui.field('New name').fill('old c');
    await ui.page.keyboard.press('Enter');
    await lists(ui, 'old c');
    await ui.click('Paste 3 objects');
    await lists(ui, 'a.txt', 'b', 'c', 'old c');
    assert.deepEqual([await stored(ui, '/desk'), await stored(ui, '/tray/b')], [['d'], ['inner']]);
    await undo(ui, 'Moved 3 objects');
    await lists(ui, 'old c');

    await ui.click('desk', 'treeitem');
    for (const copies of [['a-copy.txt'], ['a-copy-2.txt', 'a-copy.txt']]) {
      await tick(ui, 'a.txt');
      await ui.page.keyboard.press('Control+c');
      await ui.role('button', 'Paste “a.txt”').waitFor();
      await ui.page.keyboard.press('Control+v');
      await lists(ui, ...copies, 'a.txt', 'b', 'c', 'd');
    }
  });

  test('a delete or a rename can be undone on the spot', async (ui) => {
    await ui.open('/many');
    await ui.field('Select this page').check();
    await ui.click('Select all 30');
    await ui.sees('30 selected');
    await ui.click('Delete');
    await ui.page.getByRole('dialog').getByRole('button', { name: 'Delete' }).click();
    await ui.sees('Nothing here yet');
    await undo(ui, 'Deleted 30 objects');
    await ui.sees('1–25 of 30');

    await ui.open('/desk/b');
    await ui.choose('More actions', 'Rename');
    await ui.field('New name').fill('c');
    ui.expectRefusal(409);
    await ui.click('Rename');
    await ui.page.getByRole('dialog').getByText('is taken').waitFor();
    await ui.look('rename');
    await ui.field('New name').fill('box');
    await ui.click('Rename');
    await ui.role('heading', 'box').waitFor();
    assert.equal(ui.place, '/desk/box');
    await undo(ui, 'Renamed to “box”');
    await ui.role('heading', 'b').waitFor();

    await ui.choose('More actions', 'Delete');
    await ui.sees('1 object inside will be deleted too');
    await ui.click('Delete');
    await ui.role('heading', 'desk').waitFor();
    assert.equal(await ui.api.status('/desk/b/inner'), 404);
    await undo(ui, 'Deleted “b”');
    await ui.role('link', 'b').waitFor();
    assert.equal(await ui.api.status('/desk/b/inner'), 200);
  });
}, { flags: [], setUp });
