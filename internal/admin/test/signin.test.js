import assert from 'node:assert/strict';
import { suite } from './harness.js';
import { password } from './server.js';

async function signIn(ui, user, secret) {
  await ui.field('User name').fill(user);
  await ui.field('Password').fill(secret);
  await ui.page.keyboard.press('Enter');
}

suite('a new server', (test) => {
  test('leads from its bare address to signing in, and out again', async (ui) => {
    await ui.page.goto(ui.server.origin);
    await ui.role('heading', 'Sign in').waitFor();
    assert.deepEqual(ui.errors, []);

    ui.expectRefusal(401);
    const refusal = ui.page.waitForResponse(/@login/);
    await signIn(ui, 'admin', 'wrong');
    assert.match(await (await refusal).headerValue('WWW-Authenticate'), /^Bearer/, 'Basic would open the dialog of the browser');
    await ui.sees('do not match');
    await ui.look('signin');

    await signIn(ui, 'admin', password);
    await ui.role('heading', 'Root').waitFor();
    await ui.look('new-server');
    await ui.choose('admin', 'Sign out');
    await ui.role('heading', 'Sign in').waitFor();
    assert.deepEqual(await ui.page.context().cookies(), []);
  });

  test('comes back to a link after signing in', async (ui) => {
    await ui.api.put('/a%20b', {});
    ui.expectRefusal(401);
    await ui.open('/a%20b/@json', null);
    await signIn(ui, 'admin', password);
    await ui.role('heading', 'a b').waitFor();
    assert.equal(ui.place, '/a b/@json');
  });

  test('asks for a path where the root is closed, and keeps a draft when the sign-in ends', async (ui) => {
    await ui.api.put('/@users/ann', { password });
    await ui.api.put('/note', { text: 'Old' });
    await ui.api.put('/note/@sharing', { grants: { 'user:ann': ['Editor'] } });
    await ui.open('/', 'ann');
    await ui.field('Path').fill('/note');
    await ui.look('closed-root');
    await ui.click('Open');
    await ui.field('text').fill('New');

    const cookies = await ui.page.context().cookies();
    ui.expectRefusal(401);
    await ui.page.context().clearCookies();
    await ui.click('Save');
    await ui.sees('Your sign-in has ended');
    await ui.page.context().addCookies(cookies);
    await ui.click('Save');
    await ui.role('button', 'Undo').waitFor();
    assert.equal((await ui.api.get('/note')).text, 'New');
  });

  test('keeps the choice of a dark theme', async (ui) => {
    const brightness = () => ui.page.evaluate(() => Number(/\d+/.exec(getComputedStyle(document.body).backgroundColor)[0]));
    await ui.open('/');
    await ui.click('Switch between light and dark');
    await ui.open('/');
    assert.ok((await brightness()) < 64);
    await ui.click('Switch between light and dark');
    assert.equal(await brightness(), 255);
  });
}, { flags: [] });
