// The REST routes. A failure is thrown as a Problem, whose message is fit to show.

const WORDS = new Map([
  ['AlreadyOpen', 'Another lot has this key. Choose a different one.'],
  ['BidTooLow', 'Your bid was refused: it must be higher than the current price.'],
  ['Closed', 'Your bid was refused: this lot has closed.'],
  ['NotFound', 'There is no lot at this link.'],
]);

class Problem extends Error {
  constructor(message, status) {
    super(message);
    this.status = status;
  }
}

/** A sentence for a problem response, or for an error that came over the socket. */
export const explain = ({ code, detail, errors, title }) =>
  WORDS.get(code) ?? detail ?? (errors && Object.values(errors).flat().join(' ')) ?? title ?? `The server refused: ${code}.`;

export const getCatalog = () => request('catalog');

export const getLot = async key => request(pathOf(key));

export const openLot = async (key, terms) => request(pathOf(key), {
  method: 'PUT',
  headers: { 'Content-Type': 'application/json' },
  body: JSON.stringify(terms),
});

export function pathOf(key) {
  // A browser resolves these as folders, however they are escaped.
  if (key === '.' || key === '..') throw new Problem(`A key cannot be "${key}".`, 400);
  return `lots/${encodeURIComponent(key)}`;
}

async function request(path, options) {
  const response = await fetch(path, { ...options, signal: AbortSignal.timeout(15_000) }).catch(() => {
    throw new Problem('The server cannot be reached.');
  });
  if (response.ok) return response.json();

  const problem = await response.json().catch(() => ({ title: `The server answered ${response.status}.` }));
  throw new Problem(explain(problem), response.status);
}
