// The settings that are not of one thing: how the surface is shared, what is mapped, undo and redo.

import { below, find, html, showValue } from './dom.js';
import { atHeight, shared, tidy } from './edits.js';
import { METHOD_NAMES, QUANTITY_NAMES, frequency } from './format.js';

/** @import { Session } from './session.js' */
/** @import { Design, Method, Quantity } from './types.js' */

/** @param {Session} session */
export function setUpControls(session) {
  describeScene(session);
  setUpSharing(session);
  setUpMap(session);
  setUpHistory(session);
}

/** @param {Session} session */
function describeScene({ start }) {
  document.title = `${start.name} · SCROOGE`;
  find('#scene-name', HTMLElement).textContent = start.name;
  const facts = [
    frequency(start.frequency_hz),
    start.band_width_hz && `${frequency(start.band_width_hz)} wide`,
    start.elements > 0 ? `${start.elements.toLocaleString('en')} elements` : 'no panel',
    start.antennas > 1 && `${start.antennas} antennas`,
  ];
  find('#scene-facts', HTMLElement).textContent = facts.filter(Boolean).join(' · ');
}

/**
 * A slider previews while it is held, and makes one step to undo.
 * @param {Session} session
 * @param {HTMLInputElement} slider
 * @param {(design: Design, value: number) => Design} change
 */
function slide(session, slider, change) {
  slider.addEventListener('input', () => {
    session.preview(change(session.history.current, slider.valueAsNumber), below(slider));
  });
  for (const end of ['change', 'pointerup', 'blur']) slider.addEventListener(end, () => session.commit());
}

/** @param {Session} session */
function setUpSharing(session) {
  const { start } = session;
  const [method, bits] = [find('#method', HTMLSelectElement), find('#bits', HTMLSelectElement)];
  const off = find('#off', HTMLInputElement);
  method.append(...Object.entries(METHOD_NAMES).map(([value, name]) => html('option', { value }, name)));
  for (let value = 1; value <= 8; value += 1) {
    const states = start.has_measured_states ? 'measured states' : `${2 ** value} phases`;
    bits.append(html('option', { value }, `${value} · ${states}`));
  }
  bits.disabled = start.has_measured_states || start.elements === 0;
  off.disabled = !start.can_switch_off || start.elements === 0;
  if (!start.can_switch_off) off.title = 'These elements cannot be switched off';

  method.addEventListener('change', () => {
    session.edit(shared(session.draft, { method: /** @type {Method} */ (method.value) }), below(method));
  });
  bits.addEventListener('change', () => session.edit(shared(session.draft, { bits: Number(bits.value) }), below(bits)));
  slide(session, off, (design, percent) => shared(design, { off_fraction: percent / 100 || null }));
  session.watch(() => {
    const { sharing } = session.draft;
    const percent = tidy(100 * (sharing.off_fraction ?? 0));
    showValue(method, sharing.method);
    showValue(bits, sharing.bits);
    showValue(off, percent);
    find('#off-value', HTMLElement).textContent = `${percent}%`;
  });
}

/** @param {Session} session */
function setUpMap(session) {
  const { heights, quantities, design } = session.start;
  const [quantity, height] = [find('#quantity', HTMLSelectElement), find('#height', HTMLInputElement)];
  const [follow, compare] = [find('#follow', HTMLInputElement), find('#compare', HTMLButtonElement)];
  quantity.append(...quantities.map((value) => html('option', { value }, QUANTITY_NAMES[value])));
  quantity.addEventListener('change', () => session.update({ quantity: /** @type {Quantity} */ (quantity.value) }));
  compare.addEventListener('click', () => session.update({ isComparing: !session.isComparing }));

  // The steps are counted from the first height, so that one can come back to it.
  const step = 10 ** Math.floor(Math.log10(Math.max(heights[1] - heights[0], 0.01) / 50));
  const [down, up] = heights.map((end) => Math.floor(tidy(Math.abs(end - design.height) / step)));
  Object.assign(height, { step, min: tidy(design.height - down * step), max: tidy(design.height + up * step) });
  slide(session, height, (current, metres) => atHeight(current, metres, follow.checked));
  session.watch(() => {
    showValue(height, session.draft.height);
    find('#height-value', HTMLElement).textContent = `${Number(session.draft.height.toFixed(3))} m`;
    compare.setAttribute('aria-pressed', String(session.isComparing));
    compare.textContent = `Beside ${session.draft.sharing.method === 'joint' ? 'the paper’s vote' : 'joint allocation'}`;
  });
}

/** @param {Session} session */
function setUpHistory(session) {
  const [undo, redo] = [find('#undo', HTMLButtonElement), find('#redo', HTMLButtonElement)];
  undo.addEventListener('click', () => session.undo());
  redo.addEventListener('click', () => session.redo());
  document.addEventListener('keydown', (event) => {
    if (event.key === 'Escape') session.cancel();
    const { target } = event;
    // Text that is not entered yet has the field's own undo.
    const isTyping = target instanceof HTMLInputElement && target.form !== null && target.value !== target.dataset.shown;
    const key = event.key.toLowerCase();
    if (isTyping || !(event.ctrlKey || event.metaKey) || !['z', 'y'].includes(key)) return;
    event.preventDefault();
    if (key === 'y' || event.shiftKey) session.redo();
    else session.undo();
  });
  session.watch(() => {
    undo.disabled = !session.history.canUndo;
    redo.disabled = !session.history.canRedo;
  });
}
