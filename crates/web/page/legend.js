// The colour bar, and the range of dB that all maps on the page share.

import { VIRIDIS, gradient, rangeOf } from './colours.js';
import { find, html } from './dom.js';
import { fixed } from './format.js';

/** @import { Pair, View } from './types.js' */

/** Colours hold still during a drag, unless a coarse map is this far off them. */
const STEADY_DB = 15;

export class Legend {
  /** @type {Pair} */
  range = [0, 1];
  /** @type {View | null} */
  #view = null;

  constructor() {
    find('#legend .bar', HTMLElement).style.background = gradient(VIRIDIS, 'top');
  }

  /** @param {View} view */
  show(view) {
    const before = this.#view;
    if (view === before || !view.map) return;
    this.#view = view;
    const range = rangeOf(view.map, view.quantity);
    const shift = Math.max(...range.map((end, index) => Math.abs(end - this.range[index])));
    const isRefined = view.outcome === before?.outcome;
    if (view.quantity === before?.quantity && shift <= (isRefined ? 0 : STEADY_DB)) return;
    const [low, high] = (this.range = range);
    const step = high - low > 30 && (high - low) % 10 === 0 ? 10 : 5;
    const ticks = Array.from({ length: (high - low) / step + 1 }, (_, index) => fixed(high - index * step, 0));
    find('#legend .ticks', HTMLElement).replaceChildren(...ticks.map((tick) => html('span', {}, tick)));
  }
}
