// The users, quiet zones, panels and transmitter on a plan.

import { find, fit, set, svg } from './dom.js';
import { azimuth, things } from './edits.js';
import { fixed, nameOf } from './format.js';

/** @import { Plan } from './plan.js' */
/** @import { Session } from './session.js' */
/** @import { Pair, Point, Target, Thing, View } from './types.js' */

/** @type {Target['kind'][]} */
const KINDS = ['panel', 'zone', 'transmitter', 'user'];
const LONGEST_LABEL = 18;
/** In CSS pixels: what is smaller could not be seen or taken hold of. */
const SMALLEST_ZONE = 7;
const SHORTEST_PANEL = 14;
/** In CSS pixels. At the top of the plan a label goes below its user. */
const LABEL_ABOVE = 17;
const LABEL_HEIGHT = 18;

/**
 * Markers follow the draft at once, while the map under them is that of the view.
 * @param {Plan} plan
 * @param {Session} session
 * @param {View} view
 */
export function drawMarkers(plan, { draft, selection, start }, view) {
  for (const kind of KINDS) {
    const all = things(draft, kind);
    const template = find(`#markers .${kind}`, SVGGElement);
    const make = (/** @type {number} */ index) => {
      const marker = svg('g', { class: `marker ${kind}`, 'data-kind': kind, 'data-index': index, tabindex: 0, role: 'button' });
      marker.append(...[...template.children].map((part) => part.cloneNode(true)));
      return marker;
    };
    fit(find(`.${kind}s`, SVGGElement, plan.overlay), all.length, make).forEach((marker, index) => {
      const { position, radius = 0, facing } = all[index];
      const [name, [x, y]] = [nameOf(draft, { kind, index }), plan.toPixels(position)];
      const above = Math.abs(position[2] - draft.height);
      set(marker, {
        transform: `translate(${x} ${y})`,
        'aria-label': `${name}, at ${position.map((metres) => fixed(metres, 2)).join(', ')} metres`,
        'aria-describedby': 'keys',
        'aria-pressed': selection?.kind === kind && selection.index === index,
      });
      marker.classList.toggle('off-plane', above > Math.max(radius, start.wavelength / 4));
      marker.classList.toggle('over', kind === 'user' && view.outcome.verdicts[index]?.within_limit === false);
      /** @type {(selector: string, attributes: Record<string, string | number>) => void} */
      const shape = (selector, attributes) => marker.querySelectorAll(selector).forEach((part) => set(part, attributes));
      shape('.ball', { r: Math.max(radius * plan.scale, kind === 'zone' ? SMALLEST_ZONE : 0) });
      shape('.arrow', arrow(facing));
      if (kind === 'panel') shape('polygon', { points: outline(view, index, all[index], plan.scale).join(' ') });
      shape('text', { y: y < LABEL_ABOVE + LABEL_HEIGHT ? LABEL_ABOVE + LABEL_HEIGHT / 2 : -LABEL_ABOVE });
      const label = marker.querySelector('text');
      if (label) label.textContent = name.length > LONGEST_LABEL ? `${name.slice(0, LONGEST_LABEL - 1)}…` : name;
    });
  }
}

/** @param {Point | null | undefined} facing */
function arrow(facing) {
  const isLevel = facing && Math.hypot(facing[0], facing[1]) > 0;
  return { display: isLevel ? 'inline' : 'none', transform: `rotate(${facing ? (-azimuth(facing) * 180) / Math.PI : 0})` };
}

/**
 * A panel's corners about its middle, in pixels, turned from how the view has it to how the draft does.
 * @param {View} view
 * @param {number} index
 * @param {Thing} now
 * @param {number} scale
 * @returns {Pair[]}
 */
function outline({ design, outcome }, index, now, scale) {
  const [then, { corners, size }] = [design.hardware.panels[index], outcome.panels[index]];
  const turn = now.facing && then.facing ? azimuth(now.facing) - azimuth(then.facing) : 0;
  const enlarged = Math.max(scale, SHORTEST_PANEL / Math.max(...size));
  const [cos, sin] = [enlarged * Math.cos(turn), enlarged * Math.sin(turn)];
  return corners.map((corner) => {
    const [x, y] = [corner[0] - then.position[0], corner[1] - then.position[1]];
    return [x * cos - y * sin, -(x * sin + y * cos)];
  });
}

/**
 * @param {EventTarget | null} element
 * @returns {Target | null}
 */
export function targetOf(element) {
  const marker = element instanceof Element ? element.closest('.marker') : null;
  const kind = KINDS.find((own) => own === marker?.getAttribute('data-kind'));
  return kind ? { kind, index: Number(marker?.getAttribute('data-index')) } : null;
}

/** @type {(plan: Plan, target: Target) => void} */
export const focusMarker = (plan, { kind, index }) =>
  find(`.marker.${kind}[data-index="${index}"]`, SVGGElement, plan.overlay).focus();
