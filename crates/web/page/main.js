// Puts the parts of the page together.

import { fetchStart } from './api.js';
import { setUpControls } from './controls.js';
import { find } from './dom.js';
import { setUpDownloads } from './downloads.js';
import { Gestures } from './gestures.js';
import { setUpInspector } from './inspector.js';
import { Legend } from './legend.js';
import { setUpNotice } from './notice.js';
import { setUpPhases } from './phases.js';
import { Plan } from './plan.js';
import { Session } from './session.js';
import { setUpStatus } from './status.js';
import { setUpTable } from './table.js';
import { Updater } from './updater.js';

/** @param {Session} session */
function setUpPlans(session) {
  const [stage, legend] = [find('#plans', HTMLElement), new Legend()];
  const plans = ['#plan', '#rival-plan'].map((selector) => new Plan(find(selector, HTMLElement)));
  const [gestures] = plans.map((plan) => new Gestures(session, plan));
  find('#add-user', HTMLButtonElement).addEventListener('click', () => gestures.add('user'));
  find('#add-zone', HTMLButtonElement).addEventListener('click', () => gestures.add('zone'));
  session.watch(() => {
    const { view, rival, isComparing } = session;
    stage.classList.toggle('comparing', isComparing);
    if (view) legend.show(view);
    plans[0].show(session, view, legend.range);
    plans[1].show(session, isComparing && rival?.quantity === view?.quantity ? rival : null, legend.range);
  });
  new ResizeObserver(() => session.update({})).observe(stage);
  return plans;
}

try {
  const session = new Session(await fetchStart());
  new Updater(session);
  setUpControls(session);
  setUpInspector(session);
  setUpTable(session);
  setUpPhases(session);
  setUpStatus(session, setUpPlans(session));
  setUpDownloads(session);
  setUpNotice(session);
  session.update({});
} catch (error) {
  find('#activity', HTMLElement).textContent = `The page could not start. ${error}`;
}
