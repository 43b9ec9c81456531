// Keeps the results up with the draft: first the numbers and a coarse map, then finer maps. Stale work is cancelled.

import { Refusal, fetchMap, fetchOutcome, fetchWalls } from './api.js';

/** @import { Session } from './session.js' */
/** @import { Design, Quantity, ShownMap } from './types.js' */

/** During a drag a first picture may take so long before it is given up. Else a steady drag would never show one. */
const PATIENCE_MS = 600;
/** So long a drag must rest before its map is refined. */
const REST_MS = 120;
const GROWTH = 2;
/** A finer map is not started if it would take longer. */
const LONGEST_MAP_MS = 60_000;

/**
 * @typedef {object} Job
 * @property {Design} design
 * @property {Quantity} quantity
 * @property {boolean} isComparing
 * @property {AbortController} controller
 * @property {boolean} isUrgent its first picture is on the way, and worth waiting for
 * @property {boolean} awaitsDrop it was refused in the middle of a drag
 */

export class Updater {
  #session;
  /** @type {Job | null} */
  #job = null;

  /** @param {Session} session */
  constructor(session) {
    this.#session = session;
    session.watch(() => this.#follow());
  }

  #follow() {
    const [job, { draft, quantity, isComparing, isPreviewing }] = [this.#job, this.#session];
    const isCurrent = job?.design === draft && job.quantity === quantity && job.isComparing === isComparing;
    if (isCurrent ? isPreviewing || !job.awaitsDrop : isPreviewing && job?.isUrgent) return;
    job?.controller.abort();
    const controller = new AbortController();
    this.#job = { design: draft, quantity, isComparing, controller, isUrgent: true, awaitsDrop: false };
    void this.#run(this.#job);
  }

  /** @param {Job} job */
  async #run(job) {
    const session = this.#session;
    const { signal } = job.controller;
    const giveWay = () => {
      job.isUrgent = false;
      this.#follow();
    };
    const timer = setTimeout(giveWay, PATIENCE_MS);
    let hasPicture = false;
    try {
      session.update({ activity: 'solving' });
      const coarse = await this.#showFirst(job);
      hasPicture = true;
      if (!job.isComparing) giveWay();
      await this.#showRival(job);
      job.isUrgent = false;
      session.update({ activity: 'refining' });
      if (session.isPreviewing) await new Promise((resume) => setTimeout(resume, REST_MS));
      await this.#refine(job, coarse);
      session.update({ activity: 'ready' });
    } catch (error) {
      if (signal.aborted) return;
      const message = error instanceof Error ? error.message : String(error);
      const isRefused = error instanceof Refusal && !hasPicture;
      job.isUrgent = false;
      job.awaitsDrop = isRefused && job.design !== session.history.current;
      session.activity = 'failed';
      if (isRefused) session.refuse(job.design, message);
      else session.update({ problem: { message, anchor: null } });
    } finally {
      clearTimeout(timer);
    }
  }

  /** @param {Job} job */
  async #showFirst({ design, quantity, controller: { signal } }) {
    const session = this.#session;
    const outcome = await fetchOutcome({ design }, signal);
    const hasWalls = session.view?.design.height === design.height;
    const [map, walls] = await Promise.all([
      fetchMap({ design, quantity }, signal),
      hasWalls ? session.walls : fetchWalls({ design }, signal),
    ]);
    signal.throwIfAborted();
    session.accept({ design, outcome, quantity, map }, walls);
    return map;
  }

  /** @param {Job} job */
  async #showRival({ design, quantity, isComparing, controller: { signal } }) {
    const question = { design, quantity, rival: true };
    const outcome = await fetchOutcome(question, signal);
    const map = isComparing ? await fetchMap(question, signal) : null;
    signal.throwIfAborted();
    this.#session.update({ rival: { design, outcome, quantity, map } });
  }

  /**
   * @param {Job} job
   * @param {ShownMap} coarse
   */
  async #refine({ design, quantity, isComparing, controller: { signal } }, coarse) {
    const session = this.#session;
    for (const side of finerSides(Math.max(...coarse.pixels), session.start.finest_side)) {
      const started = performance.now();
      for (const rival of isComparing ? [false, true] : [false]) {
        const map = await fetchMap({ design, quantity, rival, side }, signal);
        signal.throwIfAborted();
        const key = rival ? 'rival' : 'view';
        session.update({ [key]: { ...session[key], map } });
      }
      if ((performance.now() - started) * GROWTH ** 2 > LONGEST_MAP_MS) return;
    }
  }
}

/**
 * They are counted down from the finest, so that they are the same each time and the server may remember them.
 * @param {number} coarse
 * @param {number} finest
 */
function finerSides(coarse, finest) {
  const sides = [];
  for (let side = finest; side > 1.5 * coarse; side = Math.round(side / GROWTH)) sides.unshift(side);
  return sides;
}
