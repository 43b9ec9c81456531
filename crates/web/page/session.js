// The page's state. Parts of the page change it through these methods, and are drawn again from it.

import { thing } from './edits.js';
import { History } from './history.js';

/** @import { Anchor, Design, Quantity, Segment, Start, Target, View } from './types.js' */

export class Session {
  /** @type {Target | null} */
  selection = null;
  /** @type {View | null} The last design that the server accepted. */
  view = null;
  /** @type {View | null} The same by the method that is compared with. */
  rival = null;
  /** @type {Segment[]} */
  walls = [];
  /** @type {'solving' | 'refining' | 'ready' | 'failed'} */
  activity = 'solving';
  /** @type {{ message: string, anchor: Anchor | null } | null} */
  problem = null;
  isComparing = false;

  /** @type {Anchor | null} Where the draft was made. */
  #anchor = null;
  /** @type {WeakSet<Design>} */
  #accepted = new WeakSet();
  /** @type {(() => void)[]} */
  #watchers = [];

  /** @param {Start} start */
  constructor(start) {
    this.start = start;
    this.history = new History(start.design);
    /** What is on the plan: the history's current design, or one in the middle of a drag. */
    this.draft = start.design;
    /** @type {Quantity} */
    this.quantity = start.quantities[0];
  }

  get isPreviewing() {
    return this.draft !== this.history.current;
  }

  /** @param {() => void} watcher is called after every change */
  watch(watcher) {
    this.#watchers.push(watcher);
  }

  /** @param {Partial<Session>} values */
  update(values) {
    Object.assign(this, values);
    if (this.selection && !thing(this.draft, this.selection)) this.selection = null;
    for (const watcher of this.#watchers) watcher();
  }

  /**
   * Shows a design without making it a step to undo.
   * @param {Design} design
   * @param {Anchor} anchor
   */
  preview(design, anchor) {
    if (isSame(design, this.draft)) return;
    this.#anchor = anchor;
    this.update({ draft: design });
  }

  /** Makes the previews so far one step. */
  commit() {
    if (!this.isPreviewing) return;
    if (!isSame(this.draft, this.history.current)) this.history.push(this.draft);
    this.update({ draft: this.history.current });
  }

  /**
   * @param {Design} design
   * @param {Anchor} anchor
   */
  edit(design, anchor) {
    this.preview(design, anchor);
    this.commit();
  }

  /** Drops the previews and any message. */
  cancel() {
    this.#anchor = null;
    this.update({ draft: this.history.current, problem: null });
  }

  undo() {
    this.history.undo();
    this.cancel();
  }

  redo() {
    this.history.redo();
    this.cancel();
  }

  /**
   * @param {View} view
   * @param {Segment[]} walls
   */
  accept(view, walls) {
    this.#accepted.add(view.design);
    // Without an anchor this is the return from a refused edit, whose message must stay.
    this.update({ view, walls, problem: this.#anchor ? null : this.problem });
  }

  /**
   * Says why, where the edit was made. Unless a drag is still going on, the last good design comes back.
   * @param {Design} design
   * @param {string} message
   */
  refuse(design, message) {
    const problem = { message, anchor: this.#anchor ?? this.problem?.anchor ?? null };
    if (design !== this.history.current || this.#accepted.has(design)) return this.update({ problem });
    this.history.retract();
    this.#anchor = null;
    this.update({ problem, draft: this.history.current });
  }
}

/** @type {(a: Design, b: Design) => boolean} */
const isSame = (a, b) => JSON.stringify(a) === JSON.stringify(b);
