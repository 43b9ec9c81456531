// The menu of files, which are of the design whose numbers are on show.

import { fetchFile } from './api.js';
import { below, find, html } from './dom.js';

/** @import { Session } from './session.js' */

/** The browser reads a file's address some time after the click. */
const KEEP_MS = 60_000;
/** A picture is at least this fine, even if the map on show is not yet. */
const COARSEST_PICTURE = 100;

/** @param {Session} session */
export function setUpDownloads(session) {
  for (const button of find('#files', HTMLElement).querySelectorAll('button')) {
    button.addEventListener('click', () => void download(session, button));
  }
  session.watch(() => {
    const { bits, method } = (session.view?.design ?? session.draft).sharing;
    const command = `scrooge allocate scene.toml --users users.csv --bits ${bits} --method ${method}`;
    const shown = find('#command', HTMLElement);
    if (shown.textContent !== command) shown.textContent = command;
  });
}

/**
 * @param {Session} session
 * @param {HTMLButtonElement} button whose value is the file's name
 */
async function download(session, button) {
  if (!session.view || button.ariaBusy) return;
  const { design, quantity, map } = session.view;
  button.ariaBusy = 'true';
  try {
    const side = Math.max(COARSEST_PICTURE, ...(map?.pixels ?? []));
    const href = URL.createObjectURL(await fetchFile(button.value, { design, quantity, side }));
    html('a', { href, download: button.value }).click();
    setTimeout(() => URL.revokeObjectURL(href), KEEP_MS);
  } catch (error) {
    find('#files', HTMLElement).hidePopover();
    const message = error instanceof Error ? error.message : String(error);
    session.update({ problem: { message, anchor: below(find('#download', HTMLElement)) } });
  } finally {
    button.ariaBusy = null;
  }
}
