import assert from 'node:assert/strict';
import { suite } from './harness.js';
import { password } from './server.js';

const group = '<i>staff';
const check = (ui, name) => ui.role('checkbox', name).check();

async function inAccounts(ui, kind, steps) {
  await ui.click(`${kind}s`, 'link');
  await ui.click(`New ${kind.toLowerCase()}`);
  await steps();
  await ui.click(`Add ${kind.toLowerCase()}`);
}

async function addField(ui, kind, name) {
  await ui.click('New field');
  await ui.click(kind, 'menuitem');
  await ui.page.keyboard.type(name);
  await ui.page.keyboard.press('Tab');
  return ui.role('group', `Field ${name}`);
}

suite('administering', (test) => {
  test('makes a user, a group and a role, shares with them, and tells why', async (ui) => {
    await ui.open('/@accounts/users');
    await ui.click('New user');
    await ui.field('Name').fill('admin');
    await ui.field('Password').fill(password);
    ui.expectRefusal(412);
    await ui.click('Add user');
    await ui.sees('is taken');
    await ui.field('Name').fill('ann');
    await ui.click('Add user');
    await inAccounts(ui, 'Group', async () => {
      await ui.field('Name').fill(group);
      await check(ui, 'ann');
    });
    await inAccounts(ui, 'Role', async () => {
      await ui.field('Name').fill('Steward');
      await check(ui, 'view');
      await check(ui, 'share');
      await ui.field('Other permissions').fill('hr.view');
      await ui.look('role');
    });
    await ui.click('Users', 'link');
    await ui.role('cell', group).waitFor();
    await ui.look('accounts');
    assert.deepEqual((await ui.api.get('/@roles/Steward')).permissions.sort(), ['hr.view', 'share', 'view']);

    await ui.api.put('/europe/@sharing', { grants: { [`group:${group}`]: ['Editor'] } });
    await ui.open('/europe/pro/@sharing');
    await ui.click('Give access');
    await ui.field('Name').fill('ann');
    await check(ui, 'Steward');
    await ui.click('Share');
    await ui.sees('Shared with ann');
    await ui.field('User to check').fill('ann');
    await ui.click('Check');
    await ui.sees(`Editor, granted to the group ${group} on /europe`);
    await ui.sees('Steward, granted to ann here');
    await ui.look('sharing');
    const sources = () => ui.page.locator('.grant-end a').allTextContents();
    assert.deepEqual(await sources(), ['from europe', 'from Root', 'from Root']);
    await ui.click('Stop inheriting');
    await ui.click('Cut off the grants above');
    await ui.eventually(sources, ['from Root']);
    assert.deepEqual(await ui.api.get('/europe/pro/@sharing'), { inherit: false, grants: { 'user:ann': ['Reader', 'Steward'] } });
    await ui.page.getByRole('button', { name: 'Undo' }).last().click();
    await ui.eventually(async () => (await sources()).length, 3);
  });

  test('offers someone who is no manager only what they may do', async (ui) => {
    await ui.open('/europe/pro/@sharing', 'ann');
    await ui.sees('There may be more from above');
    assert.deepEqual(await ui.page.locator('.sidebar-links a').allTextContents(), ['Activity', 'Trash', 'API reference']);
    await ui.click('Give access');
    assert.equal(await ui.role('checkbox', 'Manager').count(), 0);
    await ui.click('Cancel');

    await ui.choose('ann', 'Tokens');
    await ui.click('New token');
    await ui.field('Name').fill('nightly');
    await ui.click('Make token');
    const token = await ui.page.locator('dialog pre').textContent();
    const signIn = async () => (await fetch(`${ui.server.url}/@me`, { headers: { Authorization: `Bearer ${token}` } })).status;
    assert.equal(await signIn(), 200);
    await ui.look('token');
    await ui.click('Done');
    await ui.click('Revoke nightly');
    await ui.click('Revoke');
    await ui.eventually(signIn, 401);

    await ui.choose('ann', 'Password');
    await ui.field('Current password').fill(password);
    for (const label of ['New password', 'New password again']) await ui.field(label).fill('pear-teapot');
    await ui.click('Change password');
    await ui.sees('Your password is changed');
    await ui.look('password');
    await ui.api.post('/@login', { user: 'ann', password: 'pear-teapot' });
  });

  test('builds a type without JSON, beside its form', async (ui) => {
    await ui.open('/@types');
    await ui.look('types');
    await ui.click('New type', 'link');
    await ui.field('Name').fill('Invoice');
    await (await addField(ui, 'Text', 'number')).getByLabel('Required').check();
    await addField(ui, 'Date', 'due');
    const state = await addField(ui, 'Choice', 'state');
    await state.getByLabel('Choices').fill('open\npaid');
    await state.getByLabel('Label').fill('<b>State');
    await state.getByLabel('Index').selectOption('index');
    const payer = await addField(ui, 'Group of fields', 'payer');
    await ui.choose('New field in the group', 'Text');
    await ui.page.keyboard.type('town');
    await ui.page.keyboard.press('Enter');
    await ui.page.keyboard.press('Enter');
    await payer.getByLabel('Search finds its words').check();
    await payer.getByLabel('Field name').first().fill('client');
    await ui.page.keyboard.press('Tab');
    const preview = ui.role('region', 'Preview of the form');
    await preview.getByLabel('<b>State').selectOption({ label: 'paid' });
    await ui.look('type-editor');
    await ui.click('Settings');
    await ui.field('Children').selectOption('some');
    await ui.role('group', 'Types of its children').getByLabel('File').check();
    await ui.look('type-settings');
    await ui.click('Create type');
    await ui.sees('Saved the type Invoice');
    const properties = {
      number: { type: 'string' },
      due: { type: 'string', format: 'date' },
      state: { type: 'string', enum: ['open', 'paid'], title: '<b>State' },
      client: { type: 'object', properties: { town: { type: 'string' } } },
    };
    assert.deepEqual(await ui.api.get('/@types/Invoice'),
      { name: 'Invoice', schema: { type: 'object', properties, required: ['number'] }, indexes: [{ fields: ['state'] }], text: ['client.town'], contains: ['File'] });
    await ui.click('Delete type');
    await ui.click('Delete');
    await ui.eventually(() => ui.place, '/@types');
  });

  test('changes a type and keeps the rest of it, and logs what was refused', async (ui) => {
    const before = await ui.api.get('/@types/Employee');
    await ui.open('/@types/Employee');
    await (await addField(ui, 'Yes or no', 'active')).getByLabel('Required').check();
    ui.expectRefusal(409, 412);
    await ui.click('Save');
    await ui.sees('Not saved');
    await ui.role('group', 'Field active').getByLabel('Required').uncheck();
    await ui.role('group', 'Field age').getByLabel('Field name').fill('years');
    await ui.page.keyboard.press('Tab');
    await ui.sees('Stored objects keep their values of age');
    await ui.api.put('/@types/Employee', { ...before, title: 'Theirs' });
    await ui.click('Save');
    await ui.click('See theirs');
    await ui.click('Replace it with mine');
    await ui.sees('Saved the type Employee');
    const { age: years, ...others } = before.schema.properties;
    assert.deepEqual(await ui.api.get('/@types/Employee'),
      { ...before, schema: { ...before.schema, properties: { ...others, years, active: { type: 'boolean' } } }, indexes: [{ fields: ['years'] }] });

    await ui.click('Errors', 'link');
    const { requestId } = (await ui.api.get('/@errors')).items.find(({ status }) => status === 409);
    await ui.page.locator('.failure summary').first().click();
    await ui.look('errors');
    await ui.field('Search errors').fill(requestId);
    await ui.eventually(() => ui.page.locator('.failure .badge').allTextContents(), ['409']);
  });
});
