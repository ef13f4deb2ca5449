import { expect, it } from 'vitest';
import { describeWith, scratchFolder } from '../support/system.ts';
import { inEveryForm, LEVELS, listingOf } from './listings.ts';
import { expectSameAsReference } from './reference.ts';
import { assembled } from './sources.ts';

const folder = scratchFolder();
const FORMS = inEveryForm([...LEVELS, '-O2 -g -fPIC -fstack-protector-all -fcf-protection', '-O3 -mavx2 -fno-pic']);

for (const compiler of ['gcc', 'clang'] as const) {
  describeWith([compiler, 'binutils'], `${compiler}'s listings assemble as in GNU as`, () => {
    it.each(FORMS)('$flags, $syntax, $bits-bit', async (form) => {
      const listing = listingOf(compiler, form);
      const { object, syntax } = await assembled(listing);
      expect([syntax, object.bits]).toEqual([form.syntax, form.bits]);
      // GNU as lacks this directive of clang's.
      await expectSameAsReference(listing.replace(/^\s*\.addrsig.*/gm, ''), folder);
    });
  });
}

describeWith(['clang'], "clang's listings for other systems", () => {
  it.each([
    ['x86_64-apple-macos', '_my_strlen'],
    ['x86_64-pc-windows-msvc', 'my_strlen'],
  ])('%s assembles, and exports %s', async (target, name) => {
    const { object } = await assembled(
      listingOf('clang', { flags: `-O2 -g -target ${target}`, syntax: 'att', bits: 64 }),
    );
    const symbol = object.symbols.find((each) => each.name === name);
    expect([symbol.binding, object.sections[symbol.section].kind]).toEqual(['global', 'code']);
  });
});
