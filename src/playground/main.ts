import { App } from './app.ts';
import { offerColourSchemes } from './ui/colour-scheme.ts';
import { byId } from './ui/dom.ts';

const STEPS: Record<string, number> = { ArrowLeft: -1, ArrowRight: 1 };
/** These have their own use for the arrow keys. */
const CONTROLS = 'input, textarea, select, pre, dialog, #editor, .map';

const app = new App();
offerColourSchemes();
byId('check').addEventListener('click', () => app.check('sweep'));
byId('prove').addEventListener('click', () => app.check('proof'));
addEventListener('popstate', () => app.openAddress());
addEventListener('keydown', (event) => {
  const { key, ctrlKey, metaKey, altKey, shiftKey, target } = event;
  const isPlain = !(ctrlKey || metaKey || altKey || shiftKey);
  if (key === 'Enter' && (ctrlKey || metaKey)) app.check(shiftKey ? 'proof' : 'sweep');
  else if (STEPS[key] && isPlain && !(target as Element).closest(CONTROLS)) app.stepper.move(STEPS[key]);
  else return;
  event.preventDefault();
});
app.openAddress();
