// Undo and redo. An edit enters before the server has judged it, so that the next can build on it.

/** @import { Design } from './types.js' */

export class History {
  /** @type {Design[]} The last is the current one. */
  #past;
  /** @type {Design[]} */
  #future = [];
  /** @type {WeakMap<Design, Design[]>} What could be redone before each edit. */
  #displaced = new WeakMap();

  /** @param {Design} first */
  constructor(first) {
    this.#past = [first];
  }

  get current() {
    return this.#past[this.#past.length - 1];
  }

  get canUndo() {
    return this.#past.length > 1;
  }

  get canRedo() {
    return this.#future.length > 0;
  }

  /** @param {Design} design */
  push(design) {
    this.#displaced.set(design, this.#future);
    this.#past.push(design);
    this.#future = [];
  }

  /** Takes back the last edit as if it had never been made. */
  retract() {
    if (!this.canUndo) return;
    this.#future = this.#displaced.get(this.current) ?? [];
    this.#past.pop();
  }

  undo() {
    if (this.canUndo) this.#future.push(...this.#past.splice(-1));
  }

  redo() {
    this.#past.push(...this.#future.splice(-1));
  }
}
