// The open lots. The catalog has no socket, so it is polled while the tab is visible.

import { getCatalog } from './api.js';
import { countDown } from './countdown.js';
import { bidCount, money } from './format.js';
import { linkTo } from './links.js';

const POLL_MS = 2000;

const list = document.querySelector('#catalog');
const empty = document.querySelector('#catalog-empty');
const notice = document.querySelector('#catalog-notice');
const template = document.querySelector('#catalog-row').content.firstElementChild;

// Rows are changed in place, so that a refresh does not take the keyboard's focus away.
const rows = new Map();
let selected;
let poll;

export async function refreshCatalog() {
  try {
    render(await getCatalog());
    notice.textContent = '';
  } catch (problem) {
    if (notice.textContent !== problem.message) notice.textContent = problem.message;
  }
  clearTimeout(poll);
  if (!document.hidden) poll = setTimeout(refreshCatalog, POLL_MS);
}

export function selectInCatalog(key) {
  selected = key;
  rows.forEach((row, rowKey) => { row.querySelector('a').ariaCurrent = rowKey === key; });
}

/** Shows a change that arrived live, ahead of the next poll. */
export function updateInCatalog(lot) {
  if (lot.closed) remove(lot.key);
  else if (rows.has(lot.key)) fill(rows.get(lot.key), lot);
}

function render(lots) {
  const open = new Set(lots.map(lot => lot.key));
  [...rows.keys()].filter(key => !open.has(key)).forEach(remove);

  lots.forEach((lot, index) => {
    if (!rows.has(lot.key)) rows.set(lot.key, template.cloneNode(true));
    const row = rows.get(lot.key);
    fill(row, lot);
    if (list.children[index] !== row) list.insertBefore(row, list.children[index]);
  });
  empty.hidden = rows.size > 0;
}

function fill(row, lot) {
  // A poll's answer can be older than what the socket has brought meanwhile.
  if (row.lot?.closesAt === lot.closesAt && row.lot.bidCount >= lot.bidCount) return;
  row.lot = lot;
  row.querySelector('a').href = linkTo(lot.key);
  row.querySelector('a').ariaCurrent = lot.key === selected;
  row.querySelector('.title').textContent = lot.title;
  row.querySelector('.price').textContent = money(lot.price);
  row.querySelector('.bids').textContent = bidCount(lot.bidCount);
  countDown(row.querySelector('time'), lot);
}

function remove(key) {
  rows.get(key)?.remove();
  if (rows.delete(key)) empty.hidden = rows.size > 0;
}

document.addEventListener('visibilitychange', () => document.hidden || refreshCatalog());
refreshCatalog();
