import { readFileSync } from 'node:fs';
import { it } from 'vitest';
import { describeWith, scratchFolder } from '../support/system.ts';
import { expectSameAsReference } from './reference.ts';
import { casesIn, unfolded } from './sources.ts';

const folder = scratchFolder();
const casesOf = (name) => casesIn(readFileSync(new URL(`cases/${name}.txt`, import.meta.url), 'utf8'));

describeWith(['binutils'], 'each feature of GNU syntax assembles as in GNU as', () => {
  it.each(casesOf('gnu'))('%s', (source) => expectSameAsReference(unfolded(source), folder));
});

describeWith(['nasm'], 'each feature of NASM syntax assembles as in nasm', () => {
  it.each(casesOf('nasm'))('%s', (source) => expectSameAsReference(unfolded(source), folder, { syntax: 'nasm' }));
});
