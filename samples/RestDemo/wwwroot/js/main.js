import { keyInLink, linkTo } from './links.js';
import { refreshCatalog, selectInCatalog, updateInCatalog } from './catalog.js';
import { showLot } from './lot.js';
import { whenOpened } from './open-form.js';

function followLink() {
  const key = keyInLink();
  selectInCatalog(key);
  showLot(key, updateInCatalog);
}

addEventListener('hashchange', () => {
  followLink();
  document.querySelector('#stage').focus();
});

whenOpened(lot => {
  refreshCatalog();
  if (keyInLink() === lot.key) followLink();
  else location.hash = linkTo(lot.key);
});

followLink();
