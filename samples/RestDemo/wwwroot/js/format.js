const dollars = new Intl.NumberFormat('en-US', { style: 'currency', currency: 'USD', trailingZeroDisplay: 'stripIfInteger' });

export const money = amount => dollars.format(amount);

export const bidCount = count => (count === 1 ? '1 bid' : `${count || 'No'} bids`);

/** 75 seconds is 1:15, and 3,675 is 1:01:15. */
export function duration(seconds) {
  const pad = part => String(part % 60).padStart(2, '0');
  const minutes = Math.floor(seconds / 60);
  const hours = Math.floor(minutes / 60);
  return hours ? `${hours}:${pad(minutes)}:${pad(seconds)}` : `${minutes}:${pad(seconds)}`;
}
