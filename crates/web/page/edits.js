// Changes to a design. Each returns a new one, so that the history can keep the old.

/** @import { Design, Pair, Point, Sharing, Target, Thing } from './types.js' */

/**
 * @param {Design} design
 * @param {Target['kind']} kind
 * @returns {Thing[]}
 */
export function things({ users, sharing, hardware }, kind) {
  return { user: users, zone: sharing.zones, panel: hardware.panels, transmitter: [hardware.transmitter] }[kind];
}

/** @type {(design: Design, target: Target) => Thing} */
export const thing = (design, { kind, index }) => things(design, kind)[index];

/** @type {(target: Target) => boolean} */
export const isRemovable = ({ kind }) => kind === 'user' || kind === 'zone';

/**
 * @param {Design} design
 * @param {(copy: Design) => unknown} change
 */
function edited(design, change) {
  const copy = structuredClone(design);
  change(copy);
  return copy;
}

/** @type {(design: Design, target: Target, values: Partial<Thing>) => Design} */
export const changed = (design, target, values) => edited(design, (copy) => Object.assign(thing(copy, target), values));

/** @type {(design: Design, values: Partial<Sharing>) => Design} */
export const shared = (design, values) => edited(design, (copy) => Object.assign(copy.sharing, values));

/** @type {(design: Design, target: Target) => Design} */
export const removed = (design, { kind, index }) => edited(design, (copy) => things(copy, kind).splice(index, 1));

/**
 * @param {Design} design
 * @param {Pair} place
 */
export function withUser(design, place) {
  let number = design.users.length + 1;
  while (design.users.some(({ name }) => name === `user${number}`)) number += 1;
  const name = `user${number}`;
  return edited(design, (copy) => copy.users.push({ name, position: [...place, design.height], tier: 1, radius: 0 }));
}

/** @type {(design: Design, place: Pair, radius: number) => Design} */
export const withZone = (design, place, radius) =>
  edited(design, (copy) => copy.sharing.zones.push({ position: [...place, design.height], radius }));

/**
 * Moves the map and, if they follow, the users and quiet zones that lie in it.
 * @param {Design} design
 * @param {number} height
 * @param {boolean} follow
 */
export function atHeight(design, height, follow) {
  return edited(design, (copy) => {
    copy.height = height;
    for (const { position } of follow ? [...copy.users, ...copy.sharing.zones] : []) {
      if (position[2] === design.height) position[2] = height;
    }
  });
}

/** Without the digits that only rounding put there. @param {number} value */
export const tidy = (value) => Number(value.toFixed(9)) + 0;

/** In radians, from the x axis toward the y axis. @param {Point} facing */
export const azimuth = ([x, y]) => Math.atan2(y, x);

/**
 * Turned about the vertical, with its tilt kept.
 * @param {Point} facing
 * @param {number} radians
 * @returns {Point}
 */
export function turnedTo([x, y, z], radians) {
  const level = Math.hypot(x, y);
  return [tidy(level * Math.cos(radians)), tidy(level * Math.sin(radians)), z];
}
