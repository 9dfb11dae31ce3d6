import { money } from './format.js';

const form = document.querySelector('#bid-form');
const notice = document.querySelector('#bid-notice');
const { bidder, amount } = form.elements;

/** Suggests amounts above the lot's price, and passes each bid to `send`. What the user typed is never raised. */
export function offerBids(lot, send) {
  if (lot.leader === bidder.value.trim() && lot.price === amount.valueAsNumber) amount.value = '';
  amount.placeholder = `Over ${money(lot.price)}`;

  let suggested = Math.floor(lot.price);
  for (const button of form.querySelectorAll('[data-raise]')) {
    const value = suggested = Math.max(suggested + 1, roundUp(lot.price * (1 + Number(button.dataset.raise))));
    button.textContent = money(value);
    button.onclick = () => { amount.value = value; };
  }

  form.onsubmit = event => {
    event.preventDefault();
    notice.textContent = '';
    send(bidder.value.trim(), amount.valueAsNumber);
  };
}

export function refuseBid(words) {
  notice.textContent = words;
}

export function clearBids() {
  amount.value = '';
  notice.textContent = '';
}

/** Rounds up to two significant digits, as an auctioneer would: 2,499 becomes 2,500. */
function roundUp(value) {
  const whole = Math.round(value);
  const step = 10 ** Math.max(0, String(whole).length - 2);
  return Math.ceil(whole / step) * step;
}
