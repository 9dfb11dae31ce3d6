// The lot on show is in the URL's fragment, so that a link, a reload and the back button all work.

export const linkTo = key => `#${new URLSearchParams({ lot: key })}`;

export const keyInLink = () => new URLSearchParams(location.hash.slice(1)).get('lot');
