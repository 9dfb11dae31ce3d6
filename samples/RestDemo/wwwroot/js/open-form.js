import { openLot } from './api.js';

const form = document.querySelector('#open-form');
const notice = document.querySelector('#open-notice');
const { title, key, startingPrice, durationSeconds } = form.elements;

const words = text => text.toLowerCase().match(/[\p{L}\p{M}\p{N}]+/gu) ?? [];
const slug = text => [...words(text).slice(0, 4).join('-')].slice(0, 48).join('');

// The key follows the title until the user writes one.
let suggested = '';
title.addEventListener('input', () => {
  if (key.value === suggested || key.value === '') key.value = suggested = slug(title.value);
});

/** Calls `opened` with each lot that the form opens. A refused form keeps what was typed. */
export function whenOpened(opened) {
  let sending = false;
  form.onsubmit = async event => {
    event.preventDefault();
    if (sending) return;
    sending = true;
    notice.textContent = '';
    try {
      opened(await openLot(key.value, {
        title: title.value,
        startingPrice: startingPrice.valueAsNumber,
        durationSeconds: durationSeconds.valueAsNumber,
      }));
      form.reset();
    } catch (problem) {
      notice.textContent = problem.message;
    } finally {
      sending = false;
    }
  };
}
