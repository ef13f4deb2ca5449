import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { detectSyntax } from '../../src/assembler/assemble.ts';
import { describeWith, scratchFolder } from '../support/system.ts';
import { expectSameAsReference } from './reference.ts';

const folder = scratchFolder();
const sourcesIn = (root) =>
  readdirSync(root, { recursive: true })
    .filter((path) => /\.(s|asm)$/.test(path))
    .map((path) => join(root, path));
const sources = ['asm', 'fixtures/faults', 'fixtures/dialects']
  .flatMap(sourcesIn)
  // No assembler takes a listing with demangled names.
  .filter((file) => !file.includes('explorer-'));
const isNasm = (file) => detectSyntax(readFileSync(file), file) === 'nasm';

describeWith(['binutils'], 'the catalogue and the fixtures decode to the same instructions as from GNU as', () => {
  it.each(sources.filter((file) => !isNasm(file)))('%s', async (file) => {
    const { object } = await expectSameAsReference(readFileSync(file), folder, { file });
    if (file.startsWith('asm/x86')) expect(object.bits).toBe(file.startsWith('asm/x86-64') ? 64 : 32);
  });
});

describeWith(['nasm'], 'the fixtures decode to the same instructions as from nasm', () => {
  it.each(sources.filter(isNasm))('%s', (file) => expectSameAsReference(readFileSync(file), folder, { file }));
});
