// Countdowns run on the browser's clock. Only the server says that a lot has closed.

import { duration } from './format.js';

const URGENT_SECONDS = 30;

/** Makes the element show the time that the lot has left. */
export function countDown(element, lot) {
  element.dataset.closesAt = lot.closed ? 0 : Date.parse(lot.closesAt);
  tick(element);
}

function tick(element) {
  const seconds = Math.max(0, Math.ceil((element.dataset.closesAt - Date.now()) / 1000));
  const text = duration(seconds);
  if (element.textContent !== text) element.textContent = text;
  element.classList.toggle('urgent', seconds > 0 && seconds <= URGENT_SECONDS);
}

setInterval(() => document.querySelectorAll('[data-closes-at]').forEach(tick), 250);
