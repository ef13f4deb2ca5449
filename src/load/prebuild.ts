// A build step: assembles and decodes the catalogue once, so that running one of its routines starts quickly.
import { rmSync } from 'node:fs';
import { catalogueFiles, pitfallFiles } from './catalogue.ts';
import { storeDecodings } from './catalogue-decodings.ts';
import { PREBUILT, storePrebuilt } from './catalogue-objects.ts';
import { loadCatalogueRoutine } from './catalogue-routines.ts';
import { DefineUse } from './options.ts';

const entries = [...catalogueFiles(), ...pitfallFiles()];
rmSync(PREBUILT, { recursive: true, force: true });
for (const entry of entries) await storePrebuilt(entry);
for (const entry of entries)
  storeDecodings(entry, await loadCatalogueRoutine(entry, { functions: [] }, new DefineUse()));
