// Making and finding elements. Text only ever goes in as text.

/** @import { Anchor } from './types.js' */

/**
 * @template {Element} E
 * @param {string} selector
 * @param {new () => E} kind
 * @param {ParentNode} [within]
 * @returns {E}
 */
export function find(selector, kind, within = document) {
  const found = within.querySelector(selector);
  if (!(found instanceof kind)) throw new Error(`the page has no ${selector}`);
  return found;
}

/**
 * @template {Element} E
 * @param {E} element
 * @param {Record<string, string | number | boolean>} attributes
 */
export function set(element, attributes) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  return element;
}

/**
 * @template {keyof HTMLElementTagNameMap} K
 * @param {K} tag
 * @param {Record<string, string | number | boolean>} [attributes]
 * @param {(Node | string)[]} children
 */
export function html(tag, attributes = {}, ...children) {
  const element = set(document.createElement(tag), attributes);
  element.append(...children);
  return element;
}

/**
 * @template {keyof SVGElementTagNameMap} K
 * @param {K} tag
 * @param {Record<string, string | number | boolean>} [attributes]
 * @param {(Node | string)[]} children
 */
export function svg(tag, attributes = {}, ...children) {
  const element = set(document.createElementNS('http://www.w3.org/2000/svg', tag), attributes);
  element.append(...children);
  return element;
}

/**
 * Gives a parent so many children, and keeps those that it has, so that none loses the focus.
 * @param {Element} parent
 * @param {number} count
 * @param {(index: number) => Element} make
 */
export function fit(parent, count, make) {
  while (parent.children.length > count) parent.lastElementChild?.remove();
  while (parent.children.length < count) parent.append(make(parent.children.length));
  return [...parent.children];
}

/**
 * Leaves a field alone while its value is the same, so that what is being typed there stays.
 * @param {HTMLInputElement | HTMLSelectElement} field
 * @param {string | number} value
 */
export function showValue(field, value) {
  if (field.dataset.shown !== String(value)) field.value = field.dataset.shown = String(value);
}

/**
 * @param {Element} element
 * @returns {Anchor}
 */
export function below(element) {
  return () => {
    const { left, width, bottom } = element.getBoundingClientRect();
    return [left + width / 2, bottom];
  };
}
