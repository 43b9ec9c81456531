// The page in real Chromium, against the command line.

import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { after, test } from 'node:test';
import { Desk, launch } from './desk.js';

const browser = await launch();
after(() => browser.close());

const OFFICE = [14, 9];
const ROOM = [3, 2];
const ROOM_OPTIONS = ['room.toml', '--users', 'start.csv'];
const ROOM_FILES = {
  'room.toml': `frequency_hz = 6e9
room.size = [3, 2, 2]
transmitter.position = [1, 0.5, 1]
panel = [{ wall = "x0", rows = 16, cols = 24 }]
link = { transmit_dbm = 10 }
`,
  'start.csv': 'name,x,y,z,tier\nada,1.5,1.5,1,1\nbob,2.2,0.6,1,3\n',
};

/** @type {(found: number[], expected: number[], tolerance: number) => void} */
function assertNear(found, expected, tolerance) {
  assert(expected.every((value, index) => Math.abs(found[index] - value) <= tolerance), `${found} is not ${expected}`);
}

test('a user who is dragged in the office gets the numbers of `allocate`, and undo brings back the old', async (t) => {
  const staff = 'name,x,y,z,tier\nada,9,6,1.1,1\nbob,7.2,7.5,1.1,2\n';
  const desk = await Desk.open(t, browser, ['--users', 'staff.csv'], { 'staff.csv': staff });
  const keys = ['snr_db', 'loss_db', 'gain_db'];
  const before = await desk.column('own', 'snr_db');

  await desk.drag([9, 6], [8.6, 4.2], OFFICE);
  assert.notDeepEqual(await desk.column('own', 'snr_db'), before);
  const [ada] = await desk.assertReproduced(keys);
  assertNear(ada.position, [8.6, 4.2, 1.1], 0.03);
  writeFileSync(join(desk.folder, 'office.toml'), desk.run('init office'));
  await desk.assertAllocates('allocate office.toml --users users.csv --bits 2', 'own', keys);
  await desk.assertAllocates('allocate office.toml --users users.csv --bits 2 --method influence', 'rival', ['snr_db']);

  await desk.page.getByRole('button', { name: 'Undo' }).click();
  await desk.settled();
  await desk.assertAllocates('allocate office.toml --users staff.csv --bits 2', 'own', keys);
  assert(await desk.page.getByRole('button', { name: 'Undo' }).isDisabled());
});

test('the panel, the transmitter, zones and settings all reach the files', async (t) => {
  const desk = await Desk.open(t, browser, ROOM_OPTIONS, ROOM_FILES);
  const { page } = desk;
  await desk.drag([0, 1], [0.8, 1.96], ROOM);
  await desk.drag([1, 0.5], [0.6, 0.8], ROOM);
  await page.getByLabel('Bits').selectOption('3');
  await page.getByLabel('Switched off').fill('25');
  await page.getByLabel('Map height').fill('1.2');
  await page.getByRole('button', { name: '+ Quiet zone' }).click();
  await page.getByRole('button', { name: 'bob', exact: true }).click();
  await page.locator('#tier').selectOption('5');
  await page.getByLabel('Radius').fill('0.04');
  await page.mouse.dblclick(...(await desk.pixelAt([2.5, 1.6], ROOM)));
  await desk.settled();

  const [, bob, added] = await desk.assertReproduced(['snr_db', 'loss_db']);
  assert.deepEqual([bob.tier, bob.radius, bob.position[2]], [5, 0.04, 1.2]);
  assertNear(added.position, [2.5, 1.6, 1.2], 0.01);
  const scene = desk.read('scene.toml').toString();
  const valueOf = (/** @type {string} */ key) => JSON.parse(scene.split(`\n${key} = `)[1].split('\n')[0]);
  assertNear(valueOf('center'), [0.8, 2, 1], 0.01);
  assertNear(valueOf('position'), [0.6, 0.8, 1], 0.01);
  assert.deepEqual([valueOf('facing'), valueOf('off_fraction'), valueOf('zones').length], [[0, -1, 0], 0.25, 1]);
  assert.match(scene, /--bits 3 --method joint/);
  assert.match((await page.locator('#phase-facts').textContent()) ?? '', /25% off/);
});

test('an impossible edit shows its message where it was made, and the last good state stays', async (t) => {
  const desk = await Desk.open(t, browser, ROOM_OPTIONS, ROOM_FILES);
  const { page } = desk;
  /** @type {(words: RegExp, place: readonly number[]) => Promise<void>} */
  const assertNotice = async (words, [x, y]) => {
    assert.match((await page.getByRole('alert').textContent()) ?? '', words);
    const box = await page.locator('#notice').boundingBox();
    assert(box && box.x < x && x < box.x + box.width && Math.abs(box.y - y) < 40, 'the message is elsewhere');
  };
  const before = await desk.column('own', 'snr_db');
  await desk.drag([1.5, 1.5], [3.2, 1.2], ROOM);
  await assertNotice(/user "ada".*outside the room/, await desk.pixelAt([3.2, 1.2], ROOM));
  assert.deepEqual(await desk.column('own', 'snr_db'), before);
  assert.match((await desk.marker('ada').getAttribute('aria-label')) ?? '', /1\.50, 1\.50/);
  assert(await page.getByRole('button', { name: 'Undo' }).isDisabled());

  await page.getByLabel('Switched off').fill('50');
  await desk.settled();
  assert(await page.locator('#notice').isHidden());
  const method = page.getByLabel('Method');
  await method.selectOption('influence');
  await desk.settled();
  const box = await method.boundingBox();
  assert(box);
  await assertNotice(/a fraction off needs the joint method/, [box.x + box.width / 2, box.y + box.height]);
  assert.equal(await method.inputValue(), 'joint');
});

test('the keyboard moves, edits, removes and undoes, and names stay text', async (t) => {
  const desk = await Desk.open(t, browser, ROOM_OPTIONS, ROOM_FILES);
  const { keyboard } = desk.page;
  const name = '=<img src=x>, "b"';
  await desk.page.getByLabel('What the map shows').focus();
  for (const key of ['Tab', 'Tab', 'Tab', 'ArrowRight', 'ArrowRight', 'Shift+ArrowUp', 'PageDown', 'Enter']) await keyboard.press(key);
  await keyboard.press('ControlOrMeta+a');
  await keyboard.type(`${name}\n`);
  await desk.marker('bob').focus();
  await keyboard.press('Delete');
  await desk.settled();
  const users = await desk.assertReproduced(['snr_db']);
  assert.deepEqual([users.length, users[0].name, users[0].position], [1, name, [1.52, 1.501, 0.99]]);
  assert.equal(await desk.page.locator('main img').count(), 0);

  for (const key of ['ControlOrMeta+z', 'ControlOrMeta+z', 'ControlOrMeta+Shift+z']) await keyboard.press(key);
  await desk.settled();
  assert.deepEqual(await desk.page.locator('#users tbody th').allTextContents(), [name, 'bob']);
});

test('the map is refined, and has a user’s SNR under the pointer', async (t) => {
  const desk = await Desk.open(t, browser, ROOM_OPTIONS, ROOM_FILES);
  await desk.page.getByText('400 × 267 pixels', { exact: true }).waitFor();
  await desk.download('config.npy', 'map.png');
  assert.equal(desk.read('map.png').toString('latin1', 1, 4), 'PNG');
  // In a beam the field is smooth, so the nearest pixel has it too.
  await desk.page.mouse.move(...(await desk.pixelAt([1.5, 1.5], ROOM)));
  const [level] = (await desk.page.locator('#readout b').innerText()).split(' ');
  assertNear([Number(level)], (await desk.column('own', 'snr_db')).slice(0, 1), 0.5);
});

test('a new edit cancels the finer maps of the old', async (t) => {
  const desk = await Desk.open(t, browser, ROOM_OPTIONS, ROOM_FILES);
  const { page } = desk;
  /** @type {(request: import('playwright-core').Request) => boolean} */
  const isFine = (request) => Boolean(request.postDataJSON()?.side);
  // Finer maps never come, so only the page can end their requests.
  await page.route('**/map', (route) => isFine(route.request()) || route.continue());
  await Promise.all([page.waitForRequest(isFine), page.getByLabel('Bits').selectOption('1')]);
  await Promise.all([page.waitForEvent('requestfailed', isFine), page.getByLabel('Bits').selectOption('4')]);
  await desk.settled();
  await desk.assertAllocates('allocate room.toml --users start.csv --bits 4', 'own', ['snr_db']);
});

test('both methods fit side by side on a small screen in the dark', async (t) => {
  const screen = { viewport: { width: 1024, height: 600 }, colorScheme: /** @type {const} */ ('dark') };
  const { page } = await Desk.open(t, browser, ROOM_OPTIONS, ROOM_FILES, screen);
  await page.getByRole('button', { name: 'Beside the paper’s vote' }).click();
  await page.locator('#rival-plan canvas').waitFor();
  assert.deepEqual(await page.locator('.plan figcaption').allTextContents(), ['Joint allocation', 'The paper’s vote']);
  const seen = await page.evaluate(() => ({
    pictures: new Set([...document.querySelectorAll('canvas')].map((canvas) => canvas.toDataURL())).size,
    overflowing: [...document.querySelectorAll('html, #users')].filter(
      (box) => box.scrollWidth > box.clientWidth || box.scrollHeight > box.clientHeight,
    ).length,
    isDark: Number(getComputedStyle(document.body).backgroundColor.match(/\d+/)?.[0]) < 64,
  }));
  assert.deepEqual(seen, { pictures: 3, overflowing: 0, isDark: true });
});
