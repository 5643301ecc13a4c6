// Runs browser tests against the real server, once on each store.

import assert from 'node:assert/strict';
import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { delimiter, join } from 'node:path';
import { after, before, describe, it } from 'node:test';
import { fileURLToPath } from 'node:url';
import { chromium } from 'playwright-core';
import { password, startServer, stores } from './server.js';

const axe = readFileSync(createRequire(import.meta.url).resolve('axe-core/axe.min.js'), 'utf8');
const wide = { width: 1280, height: 800 };
const narrow = { width: 390, height: 800 };
const patience = 20_000;

function launch() {
  const folders = process.env.PATH.split(delimiter);
  const executablePath = ['chromium', 'chromium-browser', 'google-chrome']
    .flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
  assert.ok(executablePath, 'The browser tests need chromium on the PATH.');
  const args = ['--disable-background-networking', '--disable-component-update', '--disable-sync', '--disable-quic', '--no-first-run'];
  return chromium.launch({ executablePath, args });
}

/**
 * Declares a file's tests. They share a server for each store, and run in order, each in a page of its own.
 * `define` is given `test(name, async (ui) => {})`. `setUp(api)` runs first.
 */
export function suite(title, define, { flags = ['--demo'], setUp } = {}) {
  describe(title, () => {
    let browser;
    before(async () => (browser = await launch()));
    after(() => browser?.close());
    for (const store of stores) {
      describe(store.name, () => {
        let server, context;
        before(async () => {
          [server, context] = await Promise.all([startServer(store, flags), newContext(browser)]);
          await setUp?.(server.api);
        });
        after(() => context?.close().finally(server.stop));
        define((name, body) => it(name, () => run(body, server, context, store === stores[0])));
      });
    }
  });
}

async function newContext(browser) {
  const context = await browser.newContext({
    viewport: wide, locale: 'en-GB', timezoneId: 'Europe/Zurich', reducedMotion: 'reduce', permissions: ['clipboard-read', 'clipboard-write'],
  });
  context.setDefaultTimeout(patience);
  if (process.env.UI_BINARY) {
    const folder = fileURLToPath(new URL('../static/', import.meta.url));
    await context.route(/\/@static\//, (route) => route.fulfill({ path: folder + route.request().url().replace(/.*\/@static\/\w+\//, '') }));
  }
  return context;
}

async function run(body, server, context, looks) {
  await context.clearCookies();
  const page = await context.newPage();
  const ui = new UI(page, server, looks);
  try {
    await body(ui);
    assert.deepEqual(ui.errors, [], 'the console has errors');
  } catch (error) {
    if (process.env.UI_SHOTS) await page.screenshot({ path: join(process.env.UI_SHOTS, 'failure.png') });
    if (ui.errors.length) console.error(ui.errors);
    throw error;
  } finally {
    await page.close();
  }
}

class UI {
  errors = [];
  #refusals = new Set();
  #looks;

  constructor(page, server, looks) {
    Object.assign(this, { page, server, api: server.api });
    this.#looks = looks;
    page.on('pageerror', (error) => this.errors.push(error.stack));
    page.on('console', (message) => {
      const status = /^Failed to load resource: .*(?:status of (\d+)|net::)/.exec(message.text());
      if (message.type() !== 'error' || (status && this.#refusals.has(Number(status[1] ?? 0)))) return;
      this.errors.push(`${message.text()} ${message.location().url}`);
    });
  }

  /** Chromium logs each refused request as an error. This lets pass the statuses that a test brings about; 0 is no answer. */
  expectRefusal(...statuses) {
    for (const status of statuses) this.#refusals.add(status);
  }

  /** Opens a place, such as '/europe/@history', as a user or, with null, as a guest. */
  async open(place = '/', user = 'admin') {
    const { server } = this;
    if (this.page.url() !== 'about:blank') await this.page.goto('about:blank'); // or the last page would find itself signed out
    await this.page.context().clearCookies();
    if (user) {
      server.tokens ??= {};
      server.tokens[user] ??= (await this.api.post('/@tokens', { name: `test-${user}` }, basic(user))).token;
      await this.page.context().addCookies([{ name: 'objserver', value: server.tokens[user], domain: '127.0.0.1', path: server.base || '/' }]);
    }
    await this.page.goto(`${server.url}/@admin${place}`);
    await this.settled();
  }

  settled() {
    return this.page.locator('main:not([aria-busy])').waitFor();
  }

  /** The URL after /@admin, decoded. */
  get place() {
    return decodeURIComponent(this.page.url().slice(`${this.server.url}/@admin`.length));
  }

  role(role, name) {
    return this.page.getByRole(role, { name, exact: true });
  }

  click(name, role = 'button') {
    return this.role(role, name).click();
  }

  /** Picks from the menu that a button opens. */
  async choose(menu, item) {
    await this.click(menu);
    await this.page.getByRole('menuitem', { name: item }).first().click();
  }

  field(label) {
    return this.page.getByLabel(label, { exact: true });
  }

  sees(text) {
    return this.page.getByText(text).filter({ visible: true }).first().waitFor();
  }

  /** Waits until `read` gives what is expected. */
  async eventually(read, expected) {
    for (const deadline = Date.now() + patience; ; await new Promise((resolve) => setTimeout(resolve, 25))) {
      try {
        return assert.deepEqual(await read(), expected);
      } catch (error) {
        if (Date.now() > deadline) throw error;
      }
    }
  }

  /** Checks what is on screen with axe, and that it fits a phone. Screens do not differ by store, so the first does it. */
  async look(name) {
    if (!this.#looks) return;
    const { page } = this;
    if (!(await page.evaluate(() => 'axe' in window))) await page.evaluate(axe);
    await this.#audit(name, { type: 'tag', values: ['wcag2a', 'wcag2aa', 'wcag21a', 'wcag21aa', 'best-practice'] });
    await this.#shoot(`${name}-light-wide`);
    await page.emulateMedia({ colorScheme: 'dark' });
    await this.#audit(`${name}, dark`, ['color-contrast']);
    await this.#shoot(`${name}-dark-wide`);
    await page.setViewportSize(narrow);
    await this.#shoot(`${name}-dark-narrow`);
    await page.emulateMedia({ colorScheme: 'light' });
    await this.#shoot(`${name}-light-narrow`);
    const excess = await page.locator('main').evaluate((main) => main.scrollWidth - main.clientWidth);
    assert.equal(excess, 0, `${name} is too wide for a phone`);
    await page.setViewportSize(wide);
  }

  async #audit(name, runOnly) {
    const options = { runOnly, iframes: false, preload: false, resultTypes: ['violations'] };
    const found = await this.page.evaluate(async (given) => (await window.axe.run(given)).violations
      .filter(({ impact }) => impact === 'serious' || impact === 'critical')
      .flatMap(({ id, nodes }) => nodes.map((node) => `${id}: ${node.html} ${node.failureSummary}`)), options);
    assert.deepEqual(found, [], `axe on ${name}`);
  }

  async #shoot(name) {
    if (process.env.UI_SHOTS) await this.page.screenshot({ path: join(process.env.UI_SHOTS, `${name}.png`), caret: 'initial' });
  }
}

const basic = (user) => ({ Authorization: `Basic ${btoa(`${user}:${password}`)}` });
