import type { Plugin } from 'vite';
import { exerciseFileOf, exercisePath } from '../../lessons/lesson.ts';
import { LESSONS } from '../../lessons/lessons.ts';
import { listCatalogue, listPitfalls, readCatalogueFile } from '../../load/catalogue/files.ts';
import { listSamples } from '../../load/catalogue/samples.ts';
import type { Example } from '../examples.ts';

const examples = (): Example[] =>
  [...listPitfalls(), ...listCatalogue()].map((entry) => ({ ...entry, source: readCatalogueFile(entry.file) }));

const MODULES = new Map<string, () => unknown>([
  ['virtual:examples', examples],
  [
    'virtual:exercises',
    () => Object.fromEntries(LESSONS.map(exerciseFileOf).map((file) => [file, readCatalogueFile(exercisePath(file))])),
  ],
  ['virtual:samples', () => Array.from(listSamples(), ([name, { text }]) => [name, text])],
]);

/** Turns what the command line reads from the package's folders into modules. */
export const embedCatalogue = (): Plugin => ({
  name: 'embed-catalogue',
  resolveId: { filter: { id: /^virtual:/ }, handler: (id) => (MODULES.has(id) ? `\0${id}` : undefined) },
  load: {
    filter: { id: /^\0virtual:/ },
    handler: (id) => `export default ${JSON.stringify(MODULES.get(id.slice(1))?.())};`,
  },
});
