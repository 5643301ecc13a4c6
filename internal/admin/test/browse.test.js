import assert from 'node:assert/strict';
import { suite } from './harness.js';
import { lists, startsWith } from './listing.js';
import { password } from './server.js';

async function setUp(api) {
  const properties = {
    title: { type: 'string' }, year: { type: 'integer', title: 'Published' },
    genre: { enum: ['travel', 'garden', 'poetry'] }, lent: { type: 'boolean' },
  };
  await api.put('/@types/Book', { schema: { properties }, text: ['title'] });
  await api.put('/@types/Shelf', { contains: ['Book'] });
  await api.put('/books', { _type: 'Shelf' });
  await api.post('/books', Array.from({ length: 60 }, (_, i) => ({
    _name: `b${String(i).padStart(2, '0')}`, title: i === 7 ? 'Keeping Bees' : `Volume ${i}`,
    year: 2020 - i, genre: properties.genre.enum[i % 3], lent: i < 5,
  })));
  await api.put('/@users/ann', { password });
}

async function filter(ui, field, condition, value) {
  await ui.click('Filter');
  await ui.field('Field').selectOption({ label: field });
  await ui.field('Condition').selectOption({ label: condition });
  await ui.field('Value').fill(value);
  await ui.click('Apply');
}

suite('browsing', (test) => {
  test('the tree, the breadcrumbs and page views, by pointer and by keyboard', async (ui) => {
    const { page } = ui;
    const listed = [];
    page.on('request', (request) => request.url().includes('@items') && listed.push(request.url()));
    await ui.open('/');
    await lists(ui, 'asia', 'books', 'europe', 'staff', 'welcome.txt');
    await ui.role('treeitem', 'europe').waitFor();
    assert.deepEqual(listed.filter((url) => url.includes('europe')), [], 'a closed container is not read');
    await ui.look('root');

    await ui.role('treeitem', 'europe').focus();
    await page.keyboard.press('ArrowRight');
    await ui.role('treeitem', 'pro').waitFor();
    for (const key of ['ArrowDown', 'ArrowDown', 'Enter']) await page.keyboard.press(key);
    await lists(ui, 'roger');
    await page.getByRole('cell', { name: 'Roger Example' }).click();
    await ui.click('Card', 'link');
    await page.frameLocator('iframe').getByRole('heading', { name: 'Roger Example' }).waitFor();
    assert.equal(ui.place, '/europe/pro/roger/@view/card');
    await ui.look('page-view');

    await ui.role('navigation', 'Breadcrumbs').getByRole('link', { name: 'europe' }).click();
    await lists(ui, 'nord', 'pro');
    await page.goBack();
    await page.locator('iframe').waitFor();

    await page.setViewportSize({ width: 390, height: 800 });
    await ui.click('Open navigation');
    await ui.click('staff', 'treeitem');
    await lists(ui, 'max', 'roger');
    assert.equal(await ui.role('tree', 'Objects').isVisible(), false, 'the drawer closes');
  });

  test('each query has its URL, and Back works', async (ui) => {
    const { page } = ui;
    await ui.open('/books');
    assert.deepEqual(await page.locator('.sorter').allTextContents(), ['Object', 'Title', 'Published', 'Genre', 'Lent', 'Modified']);
    await ui.click('Next page');
    await startsWith(ui, 'b25');
    await page.keyboard.press('Enter');
    await ui.sees('51–60 of 60');
    assert.equal(ui.place, '/books?page=3');
    await ui.click('b59', 'link');
    await page.locator('.tree [aria-current]', { hasText: 'b59' }).waitFor(); // though the tree lists only the first
    await page.goBack();
    await ui.click('Published');
    await startsWith(ui, 'b59', 'b58');

    await filter(ui, 'Published', 'is at least', '2012');
    await ui.sees('9 objects');
    await ui.click('Facets');
    await ui.click('garden 3');
    await lists(ui, 'b07', 'b04', 'b01');
    assert.equal(ui.place, '/books?sort=year&where.year:gte=2012&facets=lent,genre&where.genre=garden');
    await page.reload();
    await lists(ui, 'b07', 'b04', 'b01');
    await page.goBack();
    await ui.role('button', 'poetry 3').waitFor();
    await ui.click('Published is at least 2012');
    await ui.look('query');
    await ui.field('Value').fill('2019');
    await ui.click('Apply');
    await lists(ui, 'b01', 'b00');
    await ui.click('Remove the filter Published is at least 2019');

    await ui.field('Search').fill('BEES');
    await lists(ui, 'b07');
    await ui.field('Search').fill('b1');
    await ui.sees('names that contain “b1”');
    await startsWith(ui, 'b19', 'b18');

    await ui.click('Columns');
    await ui.role('checkbox', 'Title').uncheck();
    await ui.eventually(() => page.locator('.sorter').allTextContents(), ['Object', 'Published', 'Genre', 'Lent', 'Modified']);
  });

  test('empty and failed states lead on', async (ui) => {
    await ui.open('/europe?q=manual');
    await ui.sees('Nothing matches');
    await ui.click('Look in all below');
    await lists(ui, 'manual');

    ui.expectRefusal(400, 404, 0);
    await ui.open('/books?where.year=soon');
    await ui.sees('is not of the field');
    await ui.look('failed');
    await ui.click('Clear the query');
    await startsWith(ui, 'b00');

    await ui.page.route(/@items/, (route) => route.abort());
    await ui.click('Next page');
    await ui.sees('No connection');
    await ui.page.unroute(/@items/);
    await ui.click('Try again');
    await startsWith(ui, 'b25');

    await ui.open('/europe/nowhere');
    await ui.click('Go to europe', 'link');
    await ui.click('nord', 'link');
    await ui.sees('Nothing here yet');
    await ui.look('empty');
  });

  test('names and values stay text, and lists follow what others do', async (ui) => {
    const markup = '<img src=x onerror=alert(1)> 100% #?&+';
    await ui.open('/asia');
    await lists(ui, 'cs');
    await ui.api.post('/asia', { _name: markup, '<b>key</b>': '<script>alert(2)</script>' });
    await lists(ui, markup, 'cs');
    await ui.sees('<script>alert(2)</script>');
    await ui.click(markup, 'link');
    await ui.role('treeitem', markup).waitFor();
    await ui.page.reload();
    assert.equal(await ui.field('<b>key</b>').inputValue(), '<script>alert(2)</script>');
    assert.equal(await ui.page.locator('main :is(img, b, script)').count(), 0);
    await ui.api.delete(`/asia/${encodeURIComponent(markup)}`);
    await ui.role('treeitem', markup).waitFor({ state: 'detached' });
  });

  test('a reader is offered no way to change anything', async (ui) => {
    for (const user of [null, 'ann']) {
      await ui.open('/europe/pro', user);
      await lists(ui, 'roger');
      assert.equal(await ui.page.getByRole('checkbox').or(ui.role('button', 'Add')).count(), 0);
      await ui.click('More actions');
      assert.deepEqual(await ui.page.getByRole('menuitem').allTextContents(), ['Copy as curl']);
      await ui.page.keyboard.press('Escape');
      await ui.click('Fields', 'link');
      await ui.page.locator('.facts').getByText('8.5417, 47.3769').waitFor();
      assert.equal(await ui.page.locator('main :is(input, textarea)').count(), 0);
    }
    await ui.look('reader');
  });
}, { setUp });
