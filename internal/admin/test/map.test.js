import assert from 'node:assert/strict';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { after, it } from 'node:test';
import { Camera } from '../static/map/camera.js';
import { suite } from './harness.js';

/** A tile server on loopback. Its tiles are clear, so that the outlines show through. */
const asked = new Set();
const tiles = createServer((request, response) => {
  asked.add(request.url);
  response.setHeader('Content-Type', 'image/svg+xml').end('<svg xmlns="http://www.w3.org/2000/svg" width="256" height="256"/>');
}).listen(0, '127.0.0.1');
await once(tiles, 'listening');
after(() => tiles.close());
const flags = ['--demo', '--map-tiles', `http://127.0.0.1:${tiles.address().port}/{z}/{x}/{y}.svg`, '--map-credit', '© <Tiles>'];

const listed = (ui) => ui.page.locator('.map-list a > :first-child').allTextContents();

/** A canvas with tiles on it cannot be read, so this takes a picture of one pixel. */
async function colourInTheMiddle({ page }) {
  const { x, y, width, height } = await page.locator('canvas').boundingBox();
  const png = await page.screenshot({ clip: { x: x + width / 2, y: y + height / 2, width: 1, height: 1 }, caret: 'initial' });
  return page.evaluate(async (bytes) => {
    const pen = new OffscreenCanvas(1, 1).getContext('2d');
    pen.drawImage(await createImageBitmap(new Blob([Uint8Array.from(bytes)])), 0, 0);
    return pen.getImageData(0, 0, 1, 1).data.slice(0, 3).join();
  }, [...png]);
}

it('aims across the antimeridian, and keeps a point under the pointer as it zooms', () => {
  const camera = Object.assign(new Camera(false), { width: 800, height: 600 });
  camera.fit([[178, -17], [-172, -14]].map((point) => camera.spotOf(point)));
  const [west, south, east, north] = camera.box;
  assert.ok(west > 170 && west < 178 && east > -172 && east < -165 && south < -17 && north > -14, String(camera.box));
  const under = () => camera.pointOf(camera.spotAt([90, 70])).map((value) => value.toFixed(8));
  const before = under();
  camera.magnify(7, [90, 70]);
  assert.deepEqual(under(), before);
  camera.fit([]);
  camera.magnify(0.1);
  assert.deepEqual([camera.box[0], camera.box[2]], [-180, 180]);
});

suite('the map', (test) => {
  test('draws the land, searches the box in view, and follows the feed', async (ui) => {
    await ui.open('/@map?at=15,22,4', null);
    await ui.eventually(() => colourInTheMiddle(ui), '252,252,250'); // the Sahara
    await ui.sees('0 objects in view');
    await ui.sees('© <Tiles> · Made with Natural Earth');
    await ui.eventually(() => asked.has('/4/8/6.svg'), true);
    await ui.page.route(/bbox=/, (route) => route.abort());
    ui.expectRefusal(0);
    await ui.click('Show all');
    await ui.sees('No connection');
    await ui.page.unroute(/bbox=/);
    await ui.click('Try again');
    await ui.eventually(() => listed(ui), ['cs', 'nord', 'pro']);

    await ui.field('Search the map').fill('nord');
    await ui.page.keyboard.press('Enter');
    await ui.eventually(() => listed(ui), ['nord']);
    await ui.field('Search the map').fill('');
    await ui.eventually(() => listed(ui), ['cs', 'nord', 'pro']);
    await ui.page.goBack();
    await ui.eventually(() => listed(ui), ['nord']);
    await ui.page.locator('canvas').click();
    await ui.role('region', 'The chosen object').getByText('Oslo').waitFor();
    await ui.look('map');

    await ui.open('/europe/@map?at=8.54,47.37,7', null);
    await ui.eventually(() => listed(ui), ['pro']);
    await ui.api.put('/europe/%3Cb%3E', { _type: 'Company', name: 'New', location: [8.6, 47.4] });
    await ui.eventually(() => listed(ui), ['<b>', 'pro']);
    await ui.page.mouse.move(950, 500);
    await ui.page.mouse.down();
    await ui.page.mouse.move(300, 500);
    await ui.page.mouse.up();
    await ui.sees('0 objects in view');
    assert.match(ui.place, /^\/europe\/@map\?at=15\.68\d*,47\.37\d*,7$/);
    await ui.page.mouse.wheel(0, 200);
    await ui.page.keyboard.press('-');
    await ui.page.keyboard.press('ArrowLeft');
    await ui.sees('2 objects in view');
  });

  test('picks a point for a form, and has a plane for flat points', async (ui) => {
    await ui.open('/europe/pro/@fields');
    await ui.click('Pick on map');
    await ui.page.locator('canvas').focus();
    for (const key of ['ArrowRight', 'ArrowUp', 'Enter']) await ui.page.keyboard.press(key);
    await ui.look('picker');
    await ui.click('Use this point');
    await ui.click('Save');
    await ui.sees(/^Saved/);
    const [lon, lat] = (await ui.api.get('/europe/pro')).location.coordinates;
    assert.ok(lon > 10 && lon < 14 && lat > 48 && lat < 52, `${lon}, ${lat}`);
    await ui.click('Map', 'link');
    await ui.role('region', 'The chosen object').getByText(`${lon}, ${lat}`).waitFor();

    await ui.api.put('/@types/Desk', { schema: { properties: { spot: { format: 'geo-flat' } } } });
    await ui.api.post('/asia', [[500, 20], [-300, 900]].map((spot, i) => ({ _type: 'Desk', _name: `desk${i}`, spot })));
    await ui.open('/asia/@map');
    await ui.eventually(() => listed(ui), ['cs']);
    await ui.field('Location field').selectOption('spot');
    await ui.eventually(() => listed(ui), ['desk0', 'desk1']);
    await ui.choose('More actions', 'Copy as curl');
    await ui.eventually(async () => /\/asia\/@geo\?field=spot&bbox=-/.test(await ui.page.evaluate(() => navigator.clipboard.readText())), true);
    await ui.look('plane');
    await ui.open('/asia/cs/max');
    assert.equal(await ui.role('link', 'Map').count(), 0, 'nothing in an Employee can have a location');
  });
}, { flags });
