// One floor plan: a map, its rulers and walls, and the markers over them.

import { VIRIDIS, colourAt, paint } from './colours.js';
import { find, set, svg } from './dom.js';
import { tidy } from './edits.js';
import { METHOD_NAMES, fixed } from './format.js';
import { drawMarkers } from './markers.js';

/** @import { Session } from './session.js' */
/** @import { Anchor, Pair, Segment, ShownMap, View } from './types.js' */

/** Room for the rulers, in CSS pixels. */
const MARGIN = { left: 50, right: 14, top: 12, bottom: 26 };
const TICK_SPACING = 56;

export class Plan {
  /** @type {ShownMap | null} */
  map = null;
  /** CSS pixels to a metre. */
  scale = 1;
  /** @type {Pair} Where the map's smallest corner is drawn. */
  #corner = [0, 0];
  /** @type {Pair | null} */
  #paintedRange = null;
  /** @type {{ frame: string, walls: Segment[] } | null} */
  #drawn = null;

  /** @param {HTMLElement} figure */
  constructor(figure) {
    figure.append(find('#plan-parts', HTMLTemplateElement).content.cloneNode(true));
    this.figure = figure;
    this.overlay = find('svg', SVGSVGElement, figure);
  }

  /** The metres that positions are rounded to: a power of ten, of about a pixel. */
  get grain() {
    const { min, max } = this.map ?? { min: [0, 0], max: [1, 1] };
    return 10 ** Math.floor(Math.log10(Math.max(max[0] - min[0], max[1] - min[1]) / 500));
  }

  /** @type {(place: number[]) => Pair} */
  toPixels = ([x, y]) => {
    const [left, bottom] = this.map?.min ?? [0, 0];
    return [this.#corner[0] + (x - left) * this.scale, this.#corner[1] - (y - bottom) * this.scale];
  };

  /**
   * @param {MouseEvent} event
   * @returns {Pair}
   */
  placeOf({ clientX, clientY }) {
    const [{ left, top }, [x, y]] = [this.overlay.getBoundingClientRect(), this.toPixels([0, 0])];
    return [(clientX - left - x) / this.scale, (y - (clientY - top)) / this.scale];
  }

  /** @type {(place: number[]) => Anchor} */
  anchorAt = (place) => () => {
    const [{ left, top }, [x, y]] = [this.overlay.getBoundingClientRect(), this.toPixels(place)];
    return [left + x, top + y + 8];
  };

  /**
   * The dB of the pixel at a place: null where there is no field, and undefined off the map.
   * @param {Pair} place
   */
  levelAt(place) {
    if (!this.map) return undefined;
    const { min, max, pixels, levels } = this.map;
    const [column, row] = place.map((at, axis) => Math.floor(((at - min[axis]) / (max[axis] - min[axis])) * pixels[axis]));
    return column >= 0 && column < pixels[0] ? levels[row * pixels[0] + column] : undefined;
  }

  /**
   * @param {Session} session
   * @param {View | null} view
   * @param {Pair} range the dB at both ends of the colours
   */
  show(session, view, range) {
    this.figure.classList.toggle('empty', !view?.map);
    if (!view?.map) {
      this.map = null;
      return;
    }
    find('figcaption', HTMLElement, this.figure).textContent = METHOD_NAMES[view.outcome.method];
    if (view.map !== this.map || range !== this.#paintedRange) this.#paint(view.map, range);
    this.#layOut(view.map, session.walls);
    drawMarkers(this, session, view);
  }

  /**
   * @param {ShownMap} map
   * @param {Pair} range
   */
  #paint(map, range) {
    [this.map, this.#paintedRange] = [map, range];
    const [[columns, rows], [low, high]] = [map.pixels, range];
    const colours = Array.from({ length: 256 }, (_, step) => colourAt(VIRIDIS, step / 255));
    paint(find('canvas', HTMLCanvasElement, this.figure), map.pixels, (column, row) => {
      const level = map.levels[(rows - 1 - row) * columns + column];
      return level === null ? null : colours[Math.round(255 * Math.min(Math.max((level - low) / (high - low), 0), 1))];
    });
  }

  /**
   * @param {ShownMap} map
   * @param {Segment[]} walls
   */
  #layOut({ min, max }, walls) {
    const box = this.overlay.getBoundingClientRect();
    const frame = [box.width, box.height, min, max].join();
    if (frame === this.#drawn?.frame && walls === this.#drawn.walls) return;
    this.#drawn = { frame, walls };

    const space = [box.width - MARGIN.left - MARGIN.right, box.height - MARGIN.top - MARGIN.bottom];
    this.scale = Math.min(...space.map((pixels, axis) => Math.max(pixels, 1) / (max[axis] - min[axis])));
    const [width, height] = [0, 1].map((axis) => (max[axis] - min[axis]) * this.scale);
    const [left, top] = [MARGIN.left + (space[0] - width) / 2, MARGIN.top + (space[1] - height) / 2];
    this.#corner = [left, top + height];
    const { style } = find('canvas', HTMLCanvasElement, this.figure);
    Object.assign(style, { left: `${left}px`, top: `${top}px`, width: `${width}px`, height: `${height}px` });

    const d = walls.map(([from, to]) => `M${this.toPixels(from)}L${this.toPixels(to)}`).join('');
    for (const path of this.overlay.querySelectorAll('.walls path')) set(path, { d });
    const [xs, ys] = [0, 1].map((axis) => ticks(min[axis], max[axis], TICK_SPACING / this.scale));
    find('.rulers', SVGGElement, this.overlay).replaceChildren(
      ...xs.map(({ at, text }) => svg('text', { x: this.toPixels([at, 0])[0], y: top + height + 18, class: 'x' }, text)),
      ...ys.map(({ at, text }) => svg('text', { x: left - 10, y: this.toPixels([0, at])[1] + 4, class: 'y' }, text)),
    );
  }
}

/**
 * Round values between two ends; the last has the unit.
 * @param {number} from
 * @param {number} to
 * @param {number} least the smallest step
 */
function ticks(from, to, least) {
  const power = Math.floor(Math.log10(least));
  const step = ([1, 2, 5].find((factor) => factor * 10 ** power >= least) ?? 10) * 10 ** power;
  const [first, last] = [Math.ceil(tidy(from / step)), Math.floor(tidy(to / step))];
  const decimals = Math.max(0, -Math.floor(tidy(Math.log10(step))));
  return Array.from({ length: last - first + 1 }, (_, index) => {
    const at = (first + index) * step;
    return { at, text: fixed(at, decimals) + (first + index === last ? ' m' : '') };
  });
}
