// What each user gets, by the chosen method and beside it by the other.

import { find, fit, html, set } from './dom.js';
import { METHOD_NAMES, fixed } from './format.js';

/** @import { Session } from './session.js' */
/** @import { Service, Verdict, View } from './types.js' */

/**
 * @typedef {object} Column
 * @property {string} key
 * @property {string} heading
 * @property {string} meaning
 * @property {(user: Service & Verdict) => number | null | undefined} read null is infinite, undefined is absent
 * @property {boolean} [isCompared]
 */

/** @type {Column[]} A column is shown if any user has a value for it. */
const COLUMNS = [
  { key: 'snr_db', heading: 'SNR, dB', meaning: 'At the user’s own position', read: (user) => user.snr_db, isCompared: true },
  { key: 'sinr_db', heading: 'SINR, dB', meaning: 'With the other users’ beams', read: (user) => user.sinr_db },
  {
    key: 'covered_snr_db',
    heading: 'Covered, dB',
    meaning: 'The SNR that holds over the user’s ball and the band',
    read: (user) => user.covered_snr_db,
  },
  {
    key: 'gain_db',
    heading: 'Gain, dB',
    meaning: 'Over no panel; in deep shadow it is an upper estimate',
    read: (user) => user.gain_db,
  },
  {
    key: 'rate',
    heading: 'bit/s/Hz',
    meaning: 'The rate by Shannon’s bound; users who take turns have it during their turn',
    read: (user) => (user.rate_mbps === undefined ? user.rate : undefined),
    isCompared: true,
  },
  {
    key: 'rate_mbps',
    heading: 'Mbit/s',
    meaning: 'The rate by Shannon’s bound over the band; users who take turns have it during their turn',
    read: (user) => user.rate_mbps,
    isCompared: true,
  },
  {
    key: 'loss_db',
    heading: 'Loss, dB',
    meaning: 'How far the SNR is under what the user would have with the surface to itself',
    read: (user) => user.loss_db,
    isCompared: true,
  },
];

/** The share of a meter's length at which the limit is drawn. */
const LIMIT_AT = 0.7;

/** @param {Session} session */
export function setUpTable(session) {
  const body = find('#users tbody', HTMLElement);
  /** @param {number} index */
  const makeRow = (index) => {
    const button = html('button', { class: 'name', type: 'button' });
    button.addEventListener('click', () => session.update({ selection: { kind: 'user', index } }));
    return html('tr', {}, html('th', { scope: 'row' }, button));
  };
  session.watch(() => {
    const { view, rival, selection } = session;
    if (!view) return;
    const users = served(view);
    const columns = COLUMNS.filter(({ read }) => users.some((user) => read(user) !== undefined));
    const compared = columns.filter(({ isCompared }) => isCompared);
    const isAlike = rival?.outcome.method !== view.outcome.method && rival?.design.users.length === users.length;
    const rivals = isAlike ? served(rival) : [];
    find('#users table', HTMLElement).hidden = users.length === 0;
    find('#no-users', HTMLElement).hidden = users.length > 0;
    find('#users', HTMLElement).classList.toggle('stale-rival', rival?.design !== view.design);
    find('#users thead', HTMLElement).replaceChildren(...headings(view, columns, compared));
    fit(body, users.length, makeRow).forEach((row, index) => {
      const user = users[index];
      const isSelected = selection?.kind === 'user' && selection.index === index;
      if (isSelected && !row.classList.contains('selected')) queueMicrotask(() => reveal(row));
      row.classList.toggle('selected', isSelected);
      set(find('button', HTMLButtonElement, row), { title: user.name }).textContent = user.name;
      row.querySelectorAll('td').forEach((cell) => cell.remove());
      row.append(html('td', {}, String(user.tier)), ...cells(user, columns, 'own'), ...cells(rivals[index], compared, 'rival'));
    });
  });
}

/**
 * Scrolls the table alone: were the page to scroll, the plan would move under a drag.
 * @param {Element} row
 */
function reveal(row) {
  const [box, own] = [find('#users', HTMLElement), row.getBoundingClientRect()];
  const top = find('#users thead', HTMLElement).getBoundingClientRect().bottom;
  box.scrollBy(0, Math.min(own.top - top, 0) + Math.max(own.bottom - box.getBoundingClientRect().bottom, 0));
}

/** @param {View} view */
function served({ outcome }) {
  return (outcome.report?.users ?? []).map((user, index) => ({ ...user, ...outcome.verdicts[index] }));
}

/**
 * @param {View} view
 * @param {Column[]} columns
 * @param {Column[]} compared
 */
function headings({ design: { sharing } }, columns, compared) {
  const isJoint = sharing.method === 'joint';
  const lacking = [sharing.zones.length > 0 && 'quiet zones', sharing.off_fraction !== null && 'a fraction off'].filter(Boolean);
  const rival = METHOD_NAMES[isJoint ? 'influence' : 'joint'] + (lacking.length > 0 ? `, without ${lacking.join(' or ')}` : '');
  /** @param {Column[]} group */
  const named = (group) => [
    ...group.map(({ heading, meaning }, index) =>
      html('th', { scope: 'col', title: meaning, class: index === 0 ? 'first' : '' }, heading),
    ),
    html('th', { scope: 'col', class: 'verdict', title: 'The loss, over a ball or band if there is one, against the tier’s limit' }, 'Against its limit'),
  ];
  /** @type {(group: Column[], name: string) => HTMLElement} */
  const over = (group, name) => html('th', { colspan: group.length + 1, scope: 'colgroup', class: 'first' }, name);
  return [
    html('tr', { class: 'methods' }, html('td', { colspan: 2 }), over(columns, METHOD_NAMES[sharing.method]), over(compared, rival)),
    html('tr', {}, html('th', { scope: 'col' }, 'User'), html('th', { scope: 'col' }, 'Tier'), ...named(columns), ...named(compared)),
  ];
}

/**
 * @param {(Service & Verdict) | undefined} user
 * @param {Column[]} columns
 * @param {string} side
 */
function cells(user, columns, side) {
  const numbers = columns.map(({ key, read }, index) => {
    const value = user && read(user);
    const text = value === undefined ? '' : value === null ? '∞' : fixed(value, 2);
    return html('td', { class: index === 0 ? `${side} first` : side, 'data-key': key }, text);
  });
  return [...numbers, html('td', { class: `${side} verdict` }, user ? meter(user) : '')];
}

/** @param {Service & Verdict} user */
function meter(user) {
  const [loss, limit] = [user.covered_loss_db ?? user.loss_db, user.loss_limit_db];
  const fill = html('i');
  fill.style.width = `${100 * Math.min(Math.max((LIMIT_AT * loss) / (limit ?? Infinity), 0) || 0, 1)}%`;
  const floors = [
    user.min_snr_db !== undefined && `${fixed(user.min_snr_db)} dB`,
    user.min_rate_mbps !== undefined && `${fixed(user.min_rate_mbps, 0)} Mbit/s`,
  ].filter(Boolean);
  const isOver = limit !== null && loss > limit;
  const title = floors.length > 0 ? `Its tier’s floors: ${floors.join(' and ')}` : '';
  const ofFloors = floors.length === 0 ? 'no limit' : `${user.within_limit ? 'over' : 'under'} its floor`;
  const isOfLoss = limit !== null && (isOver || user.within_limit);
  const text = isOfLoss ? `${fixed(loss)} ${isOver ? '>' : '≤'} ${fixed(limit)}` : ofFloors;
  const mark = html('b', { role: 'img', 'aria-label': user.within_limit ? 'met' : 'missed' }, user.within_limit ? '✓' : '✕');
  const bar = limit === null ? '' : html('span', { class: 'track' }, fill);
  return html('span', { class: user.within_limit ? 'meter' : 'meter over', title }, bar, mark, text);
}
