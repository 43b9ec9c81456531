// The message about an edit that cannot be made, beside where it was tried.

import { find } from './dom.js';

/** @import { Session } from './session.js' */

/** In CSS pixels. */
const GAP = 10;

/** @param {Session} session */
export function setUpNotice(session) {
  const [notice, message] = [find('#notice', HTMLElement), find('#message', HTMLElement)];
  const show = () => {
    const { problem } = session;
    notice.hidden = !problem;
    if (message.textContent !== (problem?.message ?? '')) message.textContent = problem?.message ?? '';
    if (!problem) return;
    const [x, y] = problem.anchor?.() ?? [innerWidth / 2, innerHeight / 8];
    const { width, height } = notice.getBoundingClientRect();
    const left = Math.max(GAP, Math.min(x - width / 2, innerWidth - width - GAP));
    const top = Math.max(GAP, Math.min(y + GAP, innerHeight - height - GAP));
    notice.classList.toggle('pointing', problem.anchor !== null && top === y + GAP);
    notice.style.setProperty('--tip', `${Math.max(14, Math.min(x - left, width - 14))}px`);
    Object.assign(notice.style, { left: `${left}px`, top: `${top}px` });
  };
  find('button', HTMLButtonElement, notice).addEventListener('click', () => session.update({ problem: null }));
  document.addEventListener('scroll', show, true);
  session.watch(show);
}
