// Hanging a dragged panel on the nearest wall.

import { tidy } from './edits.js';

/** @import { Pair, Segment } from './types.js' */

/**
 * @typedef {object} Hanging
 * @property {Segment[]} walls
 * @property {{ min: Pair, max: Pair }} plan a panel never faces out of it
 * @property {number} width the panel's
 * @property {number} gap from a wall to a panel on it
 * @property {number} reach from how far a wall attracts
 * @property {number} grain what the distance along the wall is rounded to
 */

/**
 * The middle and the facing on the pointer's side of the nearest wall that is long enough, if one is within reach.
 * @param {Pair} wanted where the panel's middle would be without walls
 * @param {Hanging} hanging
 * @returns {{ place: Pair, facing: Pair } | null}
 */
export function hang(wanted, { walls, plan, width, gap, reach, grain }) {
  let [best, nearest] = [/** @type {{ place: Pair, facing: Pair } | null} */ (null), reach];
  for (const [from, to] of walls) {
    const length = Math.hypot(to[0] - from[0], to[1] - from[1]);
    if (length < width || length === 0) continue;
    const [dx, dy] = [(to[0] - from[0]) / length, (to[1] - from[1]) / length];
    const [x, y] = [wanted[0] - from[0], wanted[1] - from[1]];
    const [along, across] = [x * dx + y * dy, y * dx - x * dy];
    const distance = Math.hypot(across, Math.max(-along, along - length, 0));
    if (distance >= nearest) continue;

    const fitted = Math.min(Math.max(Math.round(along / grain) * grain, width / 2), length - width / 2);
    /** @type {(away: number) => Pair} */
    const beside = (away) => [tidy(from[0] + fitted * dx - away * dy), tidy(from[1] + fitted * dy + away * dx)];
    const own = across < 0 ? -1 : 1;
    const facesIn = beside(own * grain).every((at, axis) => plan.min[axis] <= at && at <= plan.max[axis]);
    const side = facesIn ? own : -own;
    [best, nearest] = [{ place: beside(side * gap), facing: [tidy(-side * dy), tidy(side * dx)] }, distance];
  }
  return best;
}
