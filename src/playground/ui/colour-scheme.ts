import { savedScheme, saveScheme } from '../keeping/store.ts';
import { byId } from './dom.ts';

/** The page follows the system until this is pressed: a projector often wants the other scheme. */
export function offerColourSchemes(): void {
  const system = matchMedia('(prefers-color-scheme: dark)');
  const { dataset } = document.documentElement;
  dataset.scheme = savedScheme() ?? '';
  const isDark = (): boolean => (dataset.scheme ? dataset.scheme === 'dark' : system.matches);
  const label = (): void => {
    byId('scheme').textContent = isDark() ? 'Light' : 'Dark';
  };
  byId('scheme').addEventListener('click', () => {
    const scheme = isDark() ? 'light' : 'dark';
    dataset.scheme = scheme;
    saveScheme(scheme);
    label();
  });
  system.addEventListener('change', label);
  label();
}
