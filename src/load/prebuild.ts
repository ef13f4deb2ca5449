// A build step: assembles the catalogue once, so that running one of its routines need not load the assembler.
import { catalogueFiles, pitfallFiles } from './catalogue.ts';
import { storePrebuilt } from './catalogue-objects.ts';

for (const entry of [...catalogueFiles(), ...pitfallFiles()]) await storePrebuilt(entry);
