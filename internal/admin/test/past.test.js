import assert from 'node:assert/strict';
import { it } from 'node:test';
import { compareWords } from '../static/past/words.js';
import { suite } from './harness.js';

const markup = '<img src=x onerror=alert(1)>';
const texts = (ui, selector) => ui.page.locator(selector).allTextContents();

it('marks only the words that differ, and loses none', () => {
  const texts = ['We sail on Monday at dawn, or not', 'We row on Tuesday at dawn 🌅'];
  const sides = compareWords(...texts);
  assert.deepEqual(sides.map((runs) => runs.map(({ text }) => text).join('')), texts);
  assert.deepEqual(sides[1].filter(({ changed }) => changed).map(({ text }) => text), ['row', 'Tuesday', '🌅']);
});

suite('the past', (test) => {
  test('shows what a version changed, and restores one digit for digit', async (ui) => {
    await ui.api.put('/plan', '{"text": "Sail on Monday at dawn", "ticket": 9007199254740993, "crew": {"size": 1}}');
    ui.expectRefusal(0);
    await ui.page.route(/@changes/, (route) => route.abort());
    await ui.open('/plan/@history');
    await ui.role('heading', 'Version 1').waitFor();
    await ui.api.patch('/plan', { text: 'Sail on Friday at dawn', ticket: null, crew: { size: '1' }, note: markup });
    await ui.page.unroute(/@changes/); // the feed comes back, and what it missed is read
    await ui.role('heading', 'Version 2').waitFor();
    assert.deepEqual(await texts(ui, '.differences dt'), ['text', 'crew › size', 'note', 'ticket']);
    assert.deepEqual(await texts(ui, '.differences :is(del, ins)'), ['Monday', 'Friday', '"', '"']);
    await ui.sees(markup);

    await ui.page.getByRole('link', { name: 'Version 1' }).click();
    await ui.click('Changed since', 'link');
    await ui.sees('Friday');
    assert.equal(ui.place, '/plan/@history?version=1&show=since');
    await ui.look('versions');
    await ui.click('Restore this version');
    await ui.sees('Restored version 1');
    assert.match(await ui.api.text('/plan'), /"_version":3,.*"text":"Sail on Monday at dawn","ticket":9007199254740993,"crew":\{"size":1\}\}/);
  });

  test('follows transactions live, undoes them, and restores from the trash', async (ui) => {
    await ui.open('/@activity');
    await ui.api.post('/europe/pro/roger/@move', { name: markup });
    await ui.sees(`Renamed /europe/pro/roger to ${markup}`);
    await ui.api.patch('/asia', { title: 'First' });
    await ui.api.patch('/asia', { title: 'Second' });
    await ui.api.delete('/asia/cs?recursive=true');
    await ui.sees('Deleted /asia/cs and 2 more');
    await ui.look('activity');

    const undo = ui.page.getByRole('listitem').filter({ hasText: 'Changed /asia' }).getByRole('button');
    ui.expectRefusal(409);
    await undo.nth(1).click();
    await ui.sees('Undo the later transactions first');
    await ui.click('Close');
    await undo.first().click();
    await ui.click('Undo transaction');
    await ui.sees('Transaction undone');
    assert.equal((await ui.api.get('/asia')).title, 'First');

    await ui.click('Trash', 'link');
    await ui.role('button', 'Restore cs').waitFor();
    await ui.api.delete('/europe/nord');
    await ui.role('button', 'Restore nord').waitFor();
    await ui.look('trash');
    await ui.click('Restore cs');
    await ui.sees('Restored cs');
    assert.equal(await ui.api.status('/asia/cs/max/paper'), 200);
    await ui.click('Erase nord for good');
    await ui.click('Erase');
    await ui.sees('The trash is empty');
  });

  test('offers a reader no way back, and pages to older transactions', async (ui) => {
    for (let n = 0; n < 31; n++) await ui.api.put(`/log/${n}?parents=true`, {});
    await ui.api.delete('/log/0');
    await ui.open('/log/@history/transactions', null);
    await ui.click('Show older');
    await ui.eventually(() => ui.page.locator('.commit').count(), 32);
    assert.equal(await ui.page.locator('.commit button').count(), 0);
    await ui.role('navigation', 'Kinds of history').getByText('Trash').click();
    await ui.sees('in /log');
    assert.equal(await ui.page.locator('.commit button').count(), 0);
  });
});
