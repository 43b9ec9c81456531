// The phase of each element, panel by panel as seen from the front.

import { CYCLE, OFF, colourAt, gradient, paint } from './colours.js';
import { find, fit, html } from './dom.js';
import { fixed } from './format.js';

/** @import { Session } from './session.js' */
/** @import { Outcome } from './types.js' */

/** @param {Session} session */
export function setUpPhases(session) {
  const list = find('#panels', HTMLElement);
  find('#phases', HTMLElement).hidden = session.start.elements === 0;
  find('#phase-key .bar', HTMLElement).style.background = gradient(CYCLE, 'right');
  /** @type {Outcome | undefined} */
  let shown;
  session.watch(() => {
    const outcome = session.view?.outcome;
    if (!outcome || outcome === shown) return;
    shown = outcome;
    const colours = outcome.state_degrees.map((degrees) => colourAt(CYCLE, ((degrees + 360) % 360) / 360));
    list.dataset.count = String(outcome.panels.length);
    fit(list, outcome.panels.length, makeFigure).forEach((figure, index) => {
      const [{ states, size }, canvas] = [outcome.panels[index], find('canvas', HTMLCanvasElement, figure)];
      canvas.style.setProperty('--shape', String(size[0] / size[1]));
      paint(canvas, [states[0].length, states.length], (column, row) => {
        const state = states[row][column];
        return state === null ? OFF : colours[state];
      });
    });
    const { off_fraction: off = 0, watts } = outcome.report ?? {};
    const facts = [off > 0 && `${fixed(100 * off, 0)}% off, in black`, watts !== undefined && `${fixed(watts, 2)} W`];
    find('#phase-facts', HTMLElement).textContent = facts.filter(Boolean).join(' · ');
  });
}

/** @param {number} index */
function makeFigure(index) {
  const canvas = html('canvas', { role: 'img', 'aria-label': `The phases of panel ${index}` });
  return html('figure', {}, canvas, html('figcaption', {}, `Panel ${index}`));
}
