import { startRouter } from './core/router.js';
import { loadSession } from './core/session.js';
import { show } from './shell/shell.js';
import { applyTheme } from './shell/theme.js';
import { failed } from './ui/states.js';

applyTheme();
addEventListener('pageshow', ({ persisted }) => persisted && location.reload()); // its user may have signed out since
try {
  await loadSession();
  startRouter(show);
} catch (error) {
  document.getElementById('app')?.replaceChildren(failed(error, () => location.reload()));
}
