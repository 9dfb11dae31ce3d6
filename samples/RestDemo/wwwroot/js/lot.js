// The lot on show. What users wrote reaches the page only through textContent.

import { clearBids, offerBids, refuseBid } from './bid-form.js';
import { countDown } from './countdown.js';
import { bidCount, money } from './format.js';
import { linkTo } from './links.js';
import { watch } from './live.js';

const BIDS_SHOWN = 5;
const CONNECTION = { live: 'Live', dropped: 'Reconnecting…', closed: 'Closed' };
const SITE = document.title;

const $ = id => document.getElementById(id);
let watcher;

/** Shows the lot with this key, or the welcome when there is none, and reports each state of it to `changed`. */
export function showLot(key, changed) {
  watcher?.stop();
  showWelcome('', { loading: Boolean(key) });
  if (!key) return;

  watcher = watch(key, {
    lot(lot) {
      render(lot);
      recordBid(lot);
      offerBids(lot, watcher.bid);
      changed(lot);
    },
    refused: refuseBid,
    dropped() {
      if ($('lot').hidden) showWelcome('The lot cannot be reached. Trying again…');
      else showConnection('dropped');
    },
    gone: showWelcome,
  });
}

function showWelcome(notice, { loading = false } = {}) {
  document.title = SITE;
  $('lot').hidden = true;
  $('welcome').hidden = false;
  $('welcome').classList.toggle('loading', loading);
  $('stage-notice').textContent = notice;
  $('bids').replaceChildren();
  clearBids();
}

function showConnection(state) {
  if ($('connection').dataset.state === state) return;
  $('connection').dataset.state = state;
  $('connection').textContent = CONNECTION[state];
}

function render(lot) {
  const [label, standing] = wordsFor(lot);
  document.title = `${money(lot.price)} · ${lot.title} · ${SITE}`;
  $('welcome').hidden = true;
  $('lot').hidden = false;
  $('lot').classList.toggle('closed', lot.closed);
  $('lot-link').textContent = lot.key;
  $('lot-link').href = linkTo(lot.key);
  $('lot-title').textContent = lot.title;
  $('price-label').textContent = label;
  $('price').textContent = money(lot.price);
  $('leader').textContent = lot.leader;
  $('standing').textContent = standing;
  $('bid-count').textContent = bidCount(lot.bidCount);
  countDown($('countdown'), lot);
  showConnection(lot.closed ? 'closed' : 'live');
}

function wordsFor({ closed, leader }) {
  if (closed) return leader ? ['Sold for', 'won this lot'] : ['Not sold', 'Nobody bid'];
  return leader ? ['Highest bid', 'is in the lead'] : ['Starting price', 'Be the first to bid'];
}

// The server keeps only the leading bid, so the list holds those that this tab has seen.
function recordBid(lot) {
  const list = $('bids');
  const number = `#${lot.bidCount}`;
  if (lot.bidCount === 0 || list.querySelector('.number')?.textContent === number) return;

  const row = $('bid-row').content.firstElementChild.cloneNode(true);
  row.querySelector('.number').textContent = number;
  row.querySelector('bdi').textContent = lot.leader;
  row.querySelector('.price').textContent = money(lot.price);
  list.prepend(row);
  list.children[BIDS_SHOWN]?.remove();
}
