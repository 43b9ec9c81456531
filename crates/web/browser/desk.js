// A folder, `scrooge serve` in it, and its page in Chromium.

import assert from 'node:assert/strict';
import { execFileSync, spawn } from 'node:child_process';
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join, resolve } from 'node:path';
import { createInterface } from 'node:readline';
import { chromium } from 'playwright-core';

/** @import { Browser, BrowserContextOptions, Page } from 'playwright-core' */
/** @import { TestContext } from 'node:test' */

const SCROOGE = resolve(process.env.SCROOGE ?? join(import.meta.dirname, '../../../target/debug/scrooge'));

export function launch() {
  const onPath = (process.env.PATH ?? '').split(delimiter).map((folder) => join(folder, 'chromium'));
  const executablePath = process.env.CHROMIUM ?? onPath.find((path) => existsSync(path));
  assert(executablePath, 'put chromium on the PATH, or name it in CHROMIUM');
  return chromium.launch({ executablePath, args: ['--disable-gpu', '--disable-quic', '--disable-sync'] });
}

export class Desk {
  folder = mkdtempSync(join(tmpdir(), 'scrooge-page-'));
  /** @type {string[]} What a sound page never does: throw, break its content policy, or ask elsewhere. */
  faults = [];

  /**
   * Opens the page, and at the test's end checks it for faults and stops the server.
   * @param {TestContext} test
   * @param {Browser} browser
   * @param {string[]} options of `scrooge serve`
   * @param {Record<string, string>} [files]
   * @param {BrowserContextOptions} [screen]
   */
  static async open(test, browser, options, files = {}, screen = {}) {
    const desk = new Desk(await browser.newPage({ viewport: { width: 1280, height: 720 }, ...screen }));
    for (const [name, text] of Object.entries(files)) writeFileSync(join(desk.folder, name), text);
    const server = spawn(SCROOGE, ['serve', ...options], { cwd: desk.folder, stdio: ['ignore', 'pipe', 'ignore'] });
    test.after(async () => {
      server.kill();
      await desk.page.close();
      rmSync(desk.folder, { recursive: true });
      assert.deepEqual(desk.faults, []);
    });
    const { value: address } = await createInterface(server.stdout)[Symbol.asyncIterator]().next();
    assert(address, 'scrooge serve printed no address');
    desk.page.on('pageerror', (error) => desk.faults.push(error.message));
    desk.page.on('console', (line) => line.text().includes('Content Security') && desk.faults.push(line.text()));
    desk.page.on('request', (request) => request.url().startsWith(address) || desk.faults.push(request.url()));
    await desk.page.goto(address);
    await desk.settled();
    return desk;
  }

  /** @param {Page} page */
  constructor(page) {
    this.page = page;
  }

  /** Waits for the numbers of the last edit, but not for the finest map. */
  settled() {
    return this.page.locator('body:is([data-activity="refining"], [data-activity="ready"])').waitFor();
  }

  /** @param {string} name */
  marker(name) {
    return this.page.locator('#plan').getByRole('button', { name: `${name}, at` });
  }

  /**
   * Where a place in metres is in the window.
   * @param {number[]} place
   * @param {number[]} size of the plan, which starts at the origin
   */
  async pixelAt([x, y], [width, depth]) {
    const box = await this.page.locator('#plan canvas').boundingBox();
    assert(box);
    return /** @type {const} */ ([box.x + (box.width * x) / width, box.y + box.height * (1 - y / depth)]);
  }

  /**
   * @param {number[]} from
   * @param {number[]} to
   * @param {number[]} size
   */
  async drag(from, to, size) {
    await this.page.mouse.move(...(await this.pixelAt(from, size)));
    await this.page.mouse.down();
    await this.page.mouse.move(...(await this.pixelAt(to, size)), { steps: 6 });
    await this.page.mouse.up();
    await this.settled();
  }

  /** @param {string[]} names */
  async download(...names) {
    await this.page.getByRole('button', { name: 'Download' }).click();
    for (const name of names) {
      const [file] = await Promise.all([this.page.waitForEvent('download'), this.page.getByRole('button', { name }).click()]);
      await file.saveAs(join(this.folder, file.suggestedFilename()));
    }
    await this.page.keyboard.press('Escape');
  }

  /** @param {string} name */
  read(name) {
    return readFileSync(join(this.folder, name));
  }

  /** @param {string} words the arguments of `scrooge` */
  run(words) {
    return execFileSync(SCROOGE, words.split(' '), { cwd: this.folder, encoding: 'utf8', stdio: 'pipe' });
  }

  /**
   * @param {'own' | 'rival'} side
   * @param {string} key
   */
  async column(side, key) {
    const texts = await this.page.locator(`td.${side}[data-key="${key}"]`).allTextContents();
    return texts.map((text) => Number(text.replace('−', '-')));
  }

  /**
   * Checks the table against the users that `scrooge allocate --json` gives, and returns those.
   * @param {string} words its arguments
   * @param {'own' | 'rival'} side
   * @param {string[]} keys
   */
  async assertAllocates(words, side, keys) {
    const { users } = JSON.parse(this.run(`${words} --json`));
    for (const key of keys) {
      const expected = users.map((/** @type {Record<string, number>} */ user) => Number(user[key].toFixed(2)) + 0);
      assert.deepEqual(await this.column(side, key), expected, key);
    }
    return users;
  }

  /**
   * Checks that the page's own command line, on its downloads, gives its numbers and its configuration.
   * @param {string[]} keys
   */
  async assertReproduced(keys) {
    await this.download('scene.toml', 'users.csv', 'config.npy');
    const words = (await this.page.locator('#command').textContent())?.replace('scrooge ', '');
    const users = await this.assertAllocates(`${words} -o again.npy`, 'own', keys);
    assert(this.read('again.npy').equals(this.read('config.npy')), 'the configurations differ');
    return users;
  }
}
