// Numbers and names as the page writes them.

/** @import { Design, Method, Quantity, Target } from './types.js' */

/** @type {Record<Method, string>} */
export const METHOD_NAMES = { joint: 'Joint allocation', influence: 'The paper’s vote', baseline: 'Vote by payment' };

/** @type {Record<Quantity, string>} */
export const QUANTITY_NAMES = { snr: 'SNR', 'local-mean': 'SNR, local mean', gain: 'Gain over no panel' };

/**
 * With a true minus sign, and none for what rounds to nothing.
 * @param {number} value
 * @param {number} [decimals]
 */
export function fixed(value, decimals = 1) {
  const digits = Math.abs(value).toFixed(decimals);
  return value < 0 && Number(digits) > 0 ? `−${digits}` : digits;
}

/** @param {number} hertz */
export function frequency(hertz) {
  const [unit, size] = hertz >= 1e9 ? ['GHz', 1e9] : ['MHz', 1e6];
  return `${Number((hertz / size).toPrecision(6))} ${unit}`;
}

/**
 * @param {Design} design
 * @param {Target} target
 */
export function nameOf(design, { kind, index }) {
  if (kind === 'user') return design.users[index].name;
  // Panels count from 0, as in the libraries' messages and the files.
  return { transmitter: 'Transmitter', panel: `Panel ${index}`, zone: `Quiet zone ${index + 1}` }[kind];
}
