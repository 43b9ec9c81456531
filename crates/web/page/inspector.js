// The values of whatever is selected, as fields to type in.

import { below, find, html, showValue } from './dom.js';
import { azimuth, changed, isRemovable, removed, thing, tidy, turnedTo } from './edits.js';
import { fixed, nameOf } from './format.js';

/** @import { Session } from './session.js' */
/** @import { Point, Thing } from './types.js' */

/**
 * @typedef {object} Field
 * @property {(own: Thing) => string | number | undefined} read undefined if the thing has no such value
 * @property {(own: Thing, text: string) => Partial<Thing>} write
 */

const DEGREE = Math.PI / 180;

/** @type {(axis: number) => Field} */
const coordinate = (axis) => ({
  read: ({ position }) => tidy(position[axis]),
  write: ({ position }, text) => ({ position: /** @type {Point} */ (position.with(axis, Number(text))) }),
});

/** @type {Record<string, Field>} By the id of the element. */
const FIELDS = {
  name: { read: ({ name }) => name, write: (_, text) => ({ name: text.trim() }) },
  tier: { read: ({ tier }) => tier, write: (_, text) => ({ tier: Number(text) }) },
  radius: { read: ({ radius }) => radius, write: (_, text) => ({ radius: Number(text) }) },
  azimuth: {
    read: ({ facing }) => (facing?.[0] || facing?.[1] ? Number((azimuth(facing) / DEGREE).toFixed(1)) : undefined),
    write: ({ facing }, text) => ({ facing: facing && turnedTo(facing, Number(text) * DEGREE) }),
  },
  x: coordinate(0),
  y: coordinate(1),
  z: coordinate(2),
};

/** @param {Session} session */
export function setUpInspector(session) {
  const [form, remove] = [find('#inspector', HTMLFormElement), find('#remove', HTMLButtonElement)];
  const tiers = Array.from({ length: session.start.tiers }, (_, index) => html('option', {}, String(index + 1)));
  find('#tier', HTMLSelectElement).append(...tiers);
  form.addEventListener('submit', (event) => event.preventDefault());
  remove.addEventListener('click', () => {
    const { draft, selection } = session;
    session.selection = null;
    if (selection) session.edit(removed(draft, selection), below(find('#selected', HTMLElement)));
    find('#add-user', HTMLButtonElement).focus();
  });
  for (const [id, field] of Object.entries(FIELDS)) setUpField(session, id, field);

  session.watch(() => {
    const { draft, selection, view } = session;
    form.hidden = !selection;
    find('#hint', HTMLElement).hidden = Boolean(selection);
    remove.hidden = !selection || !isRemovable(selection);
    find('#selected', HTMLElement).textContent = selection ? nameOf(draft, selection) : 'Nothing selected';
    const zone = selection?.kind === 'zone' && view?.outcome.report?.quiet_zones?.[selection.index];
    find('#depth', HTMLElement).textContent = zone ? `The null is ${fixed(zone.depth_db)} dB deep in the model.` : '';
  });
}

/**
 * @param {Session} session
 * @param {string} id
 * @param {Field} field
 */
function setUpField(session, id, { read, write }) {
  const input = id === 'tier' ? find('#tier', HTMLSelectElement) : find(`#${id}`, HTMLInputElement);
  const label = /** @type {HTMLElement} */ (input.parentElement);
  let shownFor = session.selection;
  const enter = () => {
    const [{ draft }, target, text] = [session, shownFor, input.value];
    if (!target || !thing(draft, target) || text === input.dataset.shown) return;
    input.dataset.shown = text;
    if (input.type === 'number' && text === '') {
      session.update({ problem: { message: 'Give a number, with a decimal point.', anchor: below(input) } });
    } else {
      session.edit(changed(draft, target, write(thing(draft, target), text)), below(input));
      session.update({});
    }
  };
  input.addEventListener('change', enter);
  // A click on the plan selects something else before the field knows that it was left.
  document.addEventListener('pointerdown', ({ target }) => target !== input && document.activeElement === input && enter(), true);
  session.watch(() => {
    shownFor = session.selection;
    const value = shownFor ? read(thing(session.draft, shownFor)) : undefined;
    label.hidden = value === undefined;
    showValue(input, value ?? '');
  });
}
