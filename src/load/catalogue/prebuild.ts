// A build step: assembles and decodes the catalogue once, so that running one of its routines starts quickly.
import { rmSync } from 'node:fs';
import { DefineUse } from '../build/defines.ts';
import { storeDecodings } from './decodings.ts';
import { catalogueFiles, pitfallFiles } from './files.ts';
import { PREBUILT, storePrebuilt } from './objects.ts';
import { loadCatalogueRoutine } from './routines.ts';

const entries = [...catalogueFiles(), ...pitfallFiles()];
rmSync(PREBUILT, { recursive: true, force: true });
for (const entry of entries) await storePrebuilt(entry);
for (const entry of entries)
  storeDecodings(entry, await loadCatalogueRoutine(entry, { functions: [] }, new DefineUse()));
