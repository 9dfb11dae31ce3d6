import { explain, getLot, pathOf } from './api.js';

const FIRST_DELAY_MS = 500;
const LONGEST_DELAY_MS = 15_000;

/**
 * Follows a lot over its WebSocket until it closes, and reconnects when the line drops.
 * `on` has the callbacks lot(lot), refused(words), dropped() and gone(words).
 */
export function watch(key, on) {
  let socket;
  let retry;
  let failures = 0;
  let stopped = false;

  function connect() {
    const url = new URL(`${pathOf(key)}/live`, location.href);
    url.protocol = url.protocol.replace('http', 'ws');
    socket = new WebSocket(url);
    socket.onmessage = ({ data }) => receive(JSON.parse(data));
    socket.onclose = reconnectLater;
  }

  // A browser hides the status of a refused handshake, so a GET finds out first whether the lot exists.
  async function start() {
    try {
      await getLot(key);
      if (!stopped) connect();
    } catch (problem) {
      if (stopped) return;
      if (problem.status === 400 || problem.status === 404) on.gone(problem.message);
      else reconnectLater();
    }
  }

  function receive(message) {
    if (message.type === 'error') {
      on.refused(explain(message));
    } else if (message.type === 'lot') {
      failures = 0;
      on.lot(message.lot);
      // Nothing is left to reconnect for, but the socket stays for the refusal of a bid that came too late.
      if (message.lot.closed) socket.onclose = null;
    }
  }

  // The random part keeps all the tabs from coming back in the same instant.
  function reconnectLater() {
    if (stopped) return;
    on.dropped();
    const delay = Math.min(FIRST_DELAY_MS * 2 ** failures++, LONGEST_DELAY_MS);
    retry = setTimeout(start, delay * (0.5 + Math.random() / 2));
  }

  function bid(bidder, amount) {
    if (socket?.readyState === WebSocket.OPEN) socket.send(JSON.stringify({ type: 'bid', bidder, amount }));
    else on.refused('Your bid was not sent: there is no connection.');
  }

  function stop() {
    stopped = true;
    clearTimeout(retry);
    socket?.close();
  }

  start();
  return { bid, stop };
}
