// Moving, adding and removing things on a plan, by pointer and by keyboard.

import { changed, isRemovable, removed, thing, things, tidy, withUser, withZone } from './edits.js';
import { focusMarker, targetOf } from './markers.js';
import { hang } from './snap.js';

/** @import { Plan } from './plan.js' */
/** @import { Session } from './session.js' */
/** @import { Design, Pair, Point, Target, Thing } from './types.js' */

/** In CSS pixels. */
const CLICK_SLACK = 3;
const WALL_REACH = 22;
const ELBOW_ROOM = 44;
/** Where `scrooge place` hangs a panel in a building, in metres from the wall. */
const WALL_GAP = 0.02;

/** @type {Record<string, Point | undefined>} */
const KEY_STEPS = {
  ArrowLeft: [-1, 0, 0],
  ArrowRight: [1, 0, 0],
  ArrowDown: [0, -1, 0],
  ArrowUp: [0, 1, 0],
  PageDown: [0, 0, -1],
  PageUp: [0, 0, 1],
};

export class Gestures {
  #session;
  #plan;
  /** @type {{ target: Target, from: Design, grip: Pair, hasMoved: boolean } | null} */
  #drag = null;

  /**
   * @param {Session} session
   * @param {Plan} plan
   */
  constructor(session, plan) {
    this.#session = session;
    this.#plan = plan;
    const { overlay } = plan;
    overlay.addEventListener('pointerdown', (event) => this.#press(event));
    overlay.addEventListener('pointermove', (event) => this.#move(event));
    overlay.addEventListener('pointerup', () => this.#release(() => session.commit()));
    overlay.addEventListener('pointercancel', () => this.#release(() => session.cancel()));
    overlay.addEventListener('dblclick', (event) => {
      const place = plan.placeOf(event);
      if (!session.selection && plan.levelAt(place) !== undefined) this.add('user', place);
    });
    overlay.addEventListener('focusin', (event) => session.update({ selection: targetOf(event.target) }));
    overlay.addEventListener('keydown', (event) => this.#key(event));
    // A key that is held makes one step to undo.
    overlay.addEventListener('keyup', (event) => KEY_STEPS[event.key] && session.commit());
    overlay.addEventListener('focusout', () => this.#drag || session.commit());
  }

  /**
   * @param {'user' | 'zone'} kind
   * @param {Pair} [wanted] by default a free place among the users
   */
  add(kind, wanted) {
    const session = this.#session;
    const place = this.#rounded(wanted ?? this.#freePlace());
    const radius = Number(session.start.wavelength.toPrecision(1));
    const design = kind === 'user' ? withUser(session.draft, place) : withZone(session.draft, place, radius);
    session.edit(design, this.#plan.anchorAt(place));
    if (this.#plan.map) focusMarker(this.#plan, { kind, index: things(design, kind).length - 1 });
  }

  /** @param {PointerEvent} event */
  #press(event) {
    if (event.button !== 0) return;
    const target = targetOf(event.target);
    this.#session.update({ selection: target });
    if (!target) return;
    this.#drag = { target, from: this.#session.draft, grip: this.#plan.placeOf(event), hasMoved: false };
    this.#plan.overlay.setPointerCapture(event.pointerId);
  }

  /** @param {PointerEvent} event */
  #move(event) {
    if (!this.#drag) return;
    const [plan, { target, from, grip }] = [this.#plan, this.#drag];
    const [dx, dy] = plan.placeOf(event).map((at, axis) => at - grip[axis]);
    this.#drag.hasMoved ||= Math.hypot(dx, dy) * plan.scale > CLICK_SLACK;
    if (!this.#drag.hasMoved) return;
    const [x, y, z] = thing(from, target).position;
    /** @type {Thing} */
    const moved = this.#hung(from, target, [x + dx, y + dy]) ?? { position: [...this.#rounded([x + dx, y + dy]), z] };
    this.#session.preview(changed(from, target, moved), plan.anchorAt(moved.position));
  }

  /** @param {() => void} finish */
  #release(finish) {
    if (!this.#drag) return;
    this.#drag = null;
    finish();
  }

  /** @param {KeyboardEvent} event */
  #key(event) {
    const [session, target, step] = [this.#session, targetOf(event.target), KEY_STEPS[event.key]];
    if (event.key === 'Escape') this.#drag = null;
    if (!target || this.#drag || event.ctrlKey || event.metaKey || event.altKey) return;
    const { position } = thing(session.draft, target);
    if (step) {
      const length = this.#plan.grain * (event.shiftKey ? 1 : 10);
      const [x, y, z] = position.map((at, axis) => tidy(at + length * step[axis]));
      session.preview(changed(session.draft, target, { position: [x, y, z] }), this.#plan.anchorAt([x, y]));
    } else if ((event.key === 'Delete' || event.key === 'Backspace') && isRemovable(target)) {
      this.#plan.overlay.focus();
      session.edit(removed(session.draft, target), this.#plan.anchorAt(position));
    } else if (event.key === 'Enter' || event.key === ' ') {
      /** @type {HTMLElement | null} */ (document.querySelector('#inspector label:not([hidden]) input'))?.focus();
    } else {
      return;
    }
    event.preventDefault();
  }

  /**
   * An upright panel that is near a wall goes onto it.
   * @param {Design} design
   * @param {Target} target
   * @param {Pair} wanted
   * @returns {Thing | null}
   */
  #hung(design, target, wanted) {
    const [{ view, walls, start }, { map, scale, grain }] = [this.#session, this.#plan];
    const { position, facing } = thing(design, target);
    if (target.kind !== 'panel' || facing?.[2] !== 0 || !view || !map) return null;
    const { corners } = view.outcome.panels[target.index];
    const width = Math.max(...corners.flatMap((a) => corners.map((b) => Math.hypot(a[0] - b[0], a[1] - b[1]))));
    const gap = start.has_building ? WALL_GAP : 0;
    const spot = hang(inside(wanted, map), { walls, plan: map, width, gap, grain, reach: WALL_REACH / scale });
    return spot && { position: [...spot.place, position[2]], facing: [...spot.facing, 0] };
  }

  /**
   * Without a room nothing would refuse a place beyond the plan, which would then grow under the pointer.
   * @param {Pair} place
   * @returns {Pair}
   */
  #rounded(place) {
    const { grain, map } = this.#plan;
    const [x, y] = place.map((at) => tidy(Math.round(at / grain) * grain));
    return map && !this.#session.start.has_room ? inside([x, y], map) : [x, y];
  }

  /**
   * The first place on a spiral from the users' middle that is on the plan and clear of every marker.
   * @returns {Pair}
   */
  #freePlace() {
    const [plan, { users, sharing, hardware }] = [this.#plan, this.#session.draft];
    const around = users.length > 0 ? users.map(({ position }) => position) : [plan.map?.min ?? [0, 0], plan.map?.max ?? [0, 0]];
    const [x, y] = [0, 1].map((axis) => around.reduce((sum, at) => sum + at[axis], 0) / around.length);
    /** @type {Thing[]} */
    const taken = [...users, ...sharing.zones, ...hardware.panels, hardware.transmitter];
    const spacing = ELBOW_ROOM / plan.scale;
    /** @type {Pair[]} */
    const spiral = Array.from({ length: 400 }, (_, turn) => {
      const range = (spacing * Math.sqrt(turn)) / 2;
      return [x + range * Math.cos(2.4 * turn), y + range * Math.sin(2.4 * turn)];
    });
    const isFree = (/** @type {Pair} */ place) =>
      plan.levelAt(place) !== undefined &&
      taken.every(({ position, radius = 0 }) => Math.hypot(position[0] - place[0], position[1] - place[1]) > spacing + radius);
    return spiral.find(isFree) ?? [x, y];
  }
}

/** @type {(place: Pair, plan: { min: Pair, max: Pair }) => Pair} */
const inside = ([x, y], { min, max }) => [Math.min(Math.max(x, min[0]), max[0]), Math.min(Math.max(y, min[1]), max[1])];
