// The scales of colour, which are those of the command line's pictures.

/** @import { Pair, Quantity, ShownMap } from './types.js' */
/** @typedef {number[]} Colour red, green and blue, from 0 to 255 */

/** @param {number} code */
const rgb = (code) => [code >> 16, (code >> 8) & 255, code & 255];

export const VIRIDIS = [
  0x440154, 0x482475, 0x414487, 0x355f8d, 0x2a788e, 0x21918c, 0x22a884, 0x44bf70, 0x7ad151, 0xbddf26, 0xfde725,
].map(rgb);
/** Ends where it starts, and leaves black for elements that are off. */
export const CYCLE = [0x2f6db5, 0xbfe6ee, 0xf0c23c, 0xb5483a, 0x2f6db5].map(rgb);
export const OFF = rgb(0x000000);

const WIDEST_DB = 60;
const ROUND_DB = 5;
/** The server's stand-in for an infinite gain. */
export const INFINITE_DB = 400;

/**
 * @param {Colour[]} stops
 * @param {number} share beyond 0 or 1 it gives the end's colour
 * @returns {Colour}
 */
export function colourAt(stops, share) {
  const position = Math.min(Math.max(share, 0), 1) * (stops.length - 1);
  const first = Math.min(Math.floor(position), stops.length - 2);
  return stops[first].map((part, index) => part + (position - first) * (stops[first + 1][index] - part));
}

/**
 * @param {Colour[]} stops
 * @param {string} toward
 */
export const gradient = (stops, toward) => `linear-gradient(to ${toward}, ${stops.map((stop) => `rgb(${stop})`)})`;

/**
 * The dB at both ends of the colours: from above the deepest nulls to the peaks.
 * @param {ShownMap} map
 * @param {Quantity} quantity
 * @returns {Pair}
 */
export function rangeOf(map, quantity) {
  const levels = Float32Array.from(map.levels.filter((level) => level !== null && level < INFINITE_DB)).sort();
  /** @param {number} share */
  const quantile = (share) => (levels[Math.floor(share * (levels.length - 1))] ?? 0) / ROUND_DB;
  const high = Math.ceil(quantile(0.9998)) * ROUND_DB;
  if (quantity === 'gain') return [0, Math.min(Math.max(high, ROUND_DB), WIDEST_DB)];
  return [Math.min(Math.max(Math.floor(quantile(0.05)) * ROUND_DB, high - WIDEST_DB), high - ROUND_DB), high];
}

/**
 * Gives a canvas one pixel for each cell.
 * @param {HTMLCanvasElement} canvas
 * @param {Pair} size columns and rows
 * @param {(column: number, row: number) => Colour | null} colourOf null leaves a cell clear
 */
export function paint(canvas, [columns, rows], colourOf) {
  const image = new ImageData(columns, rows);
  for (let cell = 0; cell < columns * rows; cell += 1) {
    const colour = colourOf(cell % columns, Math.floor(cell / columns));
    if (!colour) continue;
    image.data.set(colour, 4 * cell);
    image.data[4 * cell + 3] = 255;
  }
  [canvas.width, canvas.height] = [columns, rows];
  canvas.getContext('2d')?.putImageData(image, 0, 0);
}
