import assert from 'node:assert/strict';
import { suite } from './harness.js';
import { password } from './server.js';

const text = { type: 'string' };
const types = {
  Address: { schema: { type: 'object', required: ['city'], properties: { street: text, city: text } } },
  Car: { schema: { required: ['make'], properties: { make: text } } },
  House: { schema: { properties: { rooms: { type: 'integer', minimum: 1 } } } },
  Profile: { schema: { properties: { motto: text } } },
  Named: { schema: { required: ['name'], properties: { name: { ...text, title: 'Full name', description: 'As in the passport.' } } } },
  Person: {
    extends: ['Named'],
    permissions: { salary: { read: 'hr.view' }, grade: { write: 'hr.edit' } },
    schema: {
      properties: {
        age: { type: 'integer', minimum: 0 },
        plan: { enum: ['free', 'paid'], default: 'free' },
        active: { type: 'boolean' },
        born: { ...text, format: 'date' },
        seen: { ...text, format: 'date-time' },
        home: { format: 'geo-point' },
        address: { $ref: 'Address' },
        tags: { type: 'array', items: text },
        owns: { type: 'array', items: { 'x-types': ['Car', 'House'] } },
        nickname: { type: ['string', 'null'] },
        salary: { type: 'integer' },
        grade: text,
        profile: { 'x-attached': 'Profile' },
      },
    },
  },
  Club: { contains: ['Person'] },
  Hello: {
    schema: { properties: { greeting: { ...text, default: 'Hello' }, subject: { ...text, default: 'world' } } },
    views: { message: { template: '<p>{{.Object.greeting}} {{.Object.subject}}!</p>' } },
  },
};

async function setUp(api) {
  for (const [name, type] of Object.entries(types)) await api.put(`/@types/${name}`, type);
  await api.put('/club', { _type: 'Club' });
  await api.put('/@users/ann', { password });
  await api.put('/club/@sharing', { grants: { 'user:ann': ['Editor'] } });
}

const fieldsOf = (object) => Object.fromEntries(Object.entries(object).filter(([key]) => !key.startsWith('_')));
const faultAt = (ui, pointer) => ui.page.locator(`[data-pointer="${pointer}"] > .fault`).textContent();

async function save(ui) {
  const saved = ui.page.waitForResponse((response) => response.request().method() === 'PUT');
  await ui.click('Save');
  await saved;
  await ui.page.locator('.save-bar > :disabled').waitFor();
  await ui.settled();
}

suite('adding and editing', (test) => {
  test('a form for every kind of field, for an editor who sees only one container', async (ui) => {
    ui.expectRefusal(422);
    await ui.open('/club', 'ann');
    await ui.click('Add');
    assert.deepEqual(await ui.page.getByRole('menuitem').allTextContents(), ['Person', 'Import a table or JSON…']);
    await ui.click('Person', 'menuitem');
    await ui.sees('As in the passport.');
    assert.equal(await ui.field('Salary').or(ui.field('Grade')).count(), 0, 'she may write neither');

    await ui.field('Name in the URL').fill('eve');
    await ui.field('Age').fill('old');
    await ui.click('Add Person');
    assert.match(await faultAt(ui, '/age'), /Enter a number/);

    await ui.field('Age').fill('-1');
    await ui.click('Add Address');
    await ui.choose('Add to Owns', 'House');
    await ui.field('Rooms').fill('0');
    await ui.click('Add Person');
    await ui.sees('Not saved: 4 errors');
    for (const pointer of ['/name', '/address/city']) assert.match(await faultAt(ui, pointer), /required/);
    for (const pointer of ['/age', '/owns/0/rooms']) assert.match(await faultAt(ui, pointer), /must be at least [01]\./);
    await ui.look('add');

    const typed = {
      'Full name': 'Eve', Age: '34', Born: '1990-02-28', Seen: '2026-01-05T10:30', Longitude: '8.5', Latitude: '47.4', City: 'Bern', Rooms: '3',
    };
    for (const [label, value] of Object.entries(typed)) await ui.field(label).fill(value);
    await ui.field('Plan').selectOption({ label: 'paid' });
    await ui.field('Active').check();
    for (const tag of ['a', 'b', 'c']) {
      await ui.click('Add to Tags');
      await ui.page.keyboard.type(tag);
    }
    await ui.click('Move Tags 3 up');
    await ui.click('Remove Tags 1');
    await ui.choose('Add to Owns', 'Car');
    await ui.field('Make').fill('Tin');
    await ui.choose('More actions', 'Copy as curl');
    await ui.eventually(async () => /"_name": ?"eve"/.test(await ui.page.evaluate(() => navigator.clipboard.readText())), true);
    await ui.click('As JSON');
    assert.match(await ui.field('Fields as JSON').inputValue(), /"make": "Tin"/);
    await ui.click('As JSON');
    await ui.click('Add Person');
    await ui.sees('Added eve');
    const eve = fieldsOf(await ui.api.get('/club/eve'));
    assert.deepEqual({ ...eve, owns: eve.owns.map((item) => [item._type, fieldsOf(item)]) }, {
      name: 'Eve', age: 34, plan: 'paid', active: true, born: '1990-02-28', seen: '2026-01-05T09:30:00.000Z',
      home: { type: 'Point', coordinates: [8.5, 47.4] }, address: { city: 'Bern' }, tags: ['c', 'b'],
      owns: [['House', { rooms: 3 }], ['Car', { make: 'Tin' }]],
    });
    await ui.field('Make').scrollIntoViewIfNeeded();
    await ui.look('form');

    await ui.page.getByRole('link', { name: /^Profile/ }).click();
    await ui.field('Motto').fill('Onward');
    await ui.click('Attach Profile');
    await ui.role('button', 'Delete Profile').waitFor();
    await ui.field('Motto').fill('Upward');
    await save(ui);
    const profile = await ui.api.get('/club/eve/@fields/profile');
    assert.deepEqual([profile.motto, profile._version, (await ui.api.get('/club/eve'))._version], ['Upward', 2, 1]);
  });

  test('saving alters nothing that was not touched', async (ui) => {
    const rest = '"age":9223372036854775807,"plan":"free","nickname":null,"seen":"2026-01-05T09:30:07.123Z","salary":5,"grade":"A",'
      + '"odd":{"b":1.5,"2":[],"1":null,"a.b":"x\\r\\ny","__proto__":{}},"7":-9007199254740993,"blank":""';
    await ui.api.put('/club/bob', `{"name":"Bob",${rest},"owns":[{"_type":"Car","make":"Tin"}]}`);
    const before = (await ui.api.text('/club/bob')).split('"name":"Bob",')[1];
    assert.ok(before.startsWith(rest));

    await ui.open('/club/bob', 'ann');
    assert.equal(await ui.field('Age').inputValue(), '9223372036854775807');
    await ui.field('Nickname').fill('Bobby');
    await ui.field('Nickname').fill('');
    await ui.field('Full name').fill('');
    await ui.field('Full name').fill('Robert');
    await save(ui);
    assert.equal((await ui.api.text('/club/bob')).split('"name":"Robert",')[1], before);

    await ui.click('JSON', 'link');
    const json = ui.field('Fields as JSON');
    const shown = await json.inputValue();
    await json.fill(shown.replace('"Robert"', 'Rob'));
    await ui.click('Save');
    await ui.sees('Line 2: expected a value');
    await ui.look('json');
    await json.fill(shown.replace('"Robert"', '"Rob"'));
    await save(ui);
    assert.equal((await ui.api.text('/club/bob')).split('"name":"Rob",')[1], before);
  });

  test('when someone else saved first, both are shown and neither is lost', async (ui) => {
    ui.expectRefusal(412);
    await ui.api.put('/club/kim', { name: 'Kim', age: 30, address: { street: 'Old Lane', city: 'Bern' } });
    await ui.open('/club/kim');
    await ui.field('Age').fill('31');
    await ui.field('City').fill('Basel');
    await ui.api.patch('/club/kim', { name: 'Kim Example', age: 32, address: { street: 'New Lane' } });
    await ui.click('Save');
    await ui.role('dialog', 'Someone else saved first').getByRole('row', { name: /Age.*32.*31/ }).waitFor();
    await ui.look('conflict');
    await ui.click('Save merged');
    assert.equal((await ui.api.get('/club/kim'))._version, 2, 'a clash needs a choice');
    await ui.field('Your Age').check();
    await ui.click('Save merged');
    await ui.role('button', 'Undo').waitFor();
    assert.deepEqual(fieldsOf(await ui.api.get('/club/kim')),
      { name: 'Kim Example', age: 31, address: { street: 'New Lane', city: 'Basel' }, plan: 'free' });
  });

  test('a page view follows an edit, and unsaved work is not left without asking', async (ui) => {
    const { page } = ui;
    await ui.open('/');
    await ui.choose('Add', 'Hello');
    ui.expectRefusal(409);
    await ui.field('Name in the URL').fill('club');
    await ui.click('Add Hello');
    await ui.eventually(async () => /is taken/.test(await faultAt(ui, '/_name')), true);
    await ui.field('Name in the URL').fill('hello');
    await page.keyboard.press('Enter');
    await ui.click('Message', 'link');
    await page.frameLocator('iframe').getByText('Hello world!').waitFor();

    await ui.click('Fields', 'link');
    await ui.field('Subject').fill('moon');
    await ui.click('Message', 'link');
    await ui.click('Keep editing');
    await page.evaluate(() => history.back());
    await ui.click('Keep editing');
    await ui.eventually(() => ui.place, '/hello');
    await ui.click('Add field');
    await ui.field('Field name').fill('times');
    await ui.field('Kind').selectOption('Number');
    await ui.click('Add');
    await ui.field('times').fill('2');
    await save(ui);
    assert.deepEqual(fieldsOf(await ui.api.get('/hello')), { greeting: 'Hello', subject: 'moon', times: 2 });

    await ui.field('Subject').fill('lost');
    await page.evaluate(() => history.back());
    await ui.click('Discard changes');
    await page.frameLocator('iframe').getByText('Hello moon!').waitFor();
  });
}, { flags: [], setUp });
