// The value under the pointer, what the server is doing, and the libraries' warnings.

import { INFINITE_DB } from './colours.js';
import { find, html } from './dom.js';
import { QUANTITY_NAMES, fixed } from './format.js';

/** @import { Plan } from './plan.js' */
/** @import { Session } from './session.js' */
/** @import { Pair } from './types.js' */

/**
 * @param {Session} session
 * @param {Plan[]} plans
 */
export function setUpStatus(session, plans) {
  /** @type {{ plan: Plan, place: Pair } | null} */
  let pointer = null;
  const showReadout = () => {
    const level = pointer?.plan.levelAt(pointer.place);
    const readout = find('#readout', HTMLElement);
    if (!pointer || level === undefined || !session.view) return readout.replaceChildren();
    const decimals = Math.max(0, -Math.round(Math.log10(pointer.plan.grain)));
    const [x, y] = pointer.place.map((metres) => fixed(metres, decimals));
    const value = level === null ? 'no field' : `${level < INFINITE_DB ? fixed(level) : '∞'} dB`;
    readout.replaceChildren(html('b', {}, value), ` ${QUANTITY_NAMES[session.view.quantity]}, at x = ${x}, y = ${y} m`);
  };
  for (const plan of plans) {
    for (const type of /** @type {const} */ (['pointermove', 'pointerleave'])) {
      plan.overlay.addEventListener(type, (event) => {
        pointer = type === 'pointermove' ? { plan, place: plan.placeOf(event) } : null;
        showReadout();
      });
    }
  }
  session.watch(() => {
    showReadout();
    showActivity(session);
    showWarnings(session.view?.outcome.warnings ?? []);
  });
}

/** @param {Session} session */
function showActivity({ activity, view }) {
  document.body.dataset.activity = activity;
  const size = `${view?.map?.pixels.join(' × ')} pixels`;
  const words = { solving: 'Allocating…', refining: `${size}, refining…`, ready: size, failed: 'Showing the last good state' };
  find('#activity', HTMLElement).textContent = words[activity];
}

/** @param {string[]} warnings */
function showWarnings(warnings) {
  find('#warnings', HTMLElement).hidden = warnings.length === 0;
  const list = find('#warnings ul', HTMLElement);
  if (list.textContent !== warnings.join('')) list.replaceChildren(...warnings.map((warning) => html('li', {}, warning)));
}
