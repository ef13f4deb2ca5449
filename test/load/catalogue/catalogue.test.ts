import { describe, expect, it } from 'vitest';
import { standInsOf } from '../../../src/harness/stand-ins/names.ts';
import { catalogueFiles, listCatalogue, listPitfalls, pitfallFiles } from '../../../src/load/catalogue/files.ts';
import { assembleCatalogueFile, readPrebuilt, storePrebuilt } from '../../../src/load/catalogue/objects.ts';
import { loadTargets } from '../../../src/load/targets.ts';
import { symbolAt } from '../../../src/objects/locate.ts';
import { refusal, Workshop } from '../../objects/workshop.ts';
import { expectReplay, functions, load, loadOne } from '../loading.ts';

const shop = new Workshop();
const named = (routines) => routines.map(({ name, abi }) => `${name} ${abi}`);

describe('the catalogue', () => {
  it('every routine and pitfall loads, with nothing left unresolved', async () => {
    const pitfalls = pitfallFiles().map(({ routine }) => routine);
    const routines = [...(await loadTargets([], { functions })), ...(await loadTargets(pitfalls, { functions }))];
    expect(routines).toHaveLength(catalogueFiles().length + pitfalls.length);
    for (const { name, program, entry, symbol, abi, function: contract } of routines) {
      const unresolved = program.gaps.length - standInsOf(program).size;
      expect([symbolAt(program, entry), unresolved], name).toEqual([symbol, 0]);
      expect(program.bits, name).toBe(abi === 'cdecl' ? 32 : 64);
      expect(functions, name).toContain(contract);
    }
  });

  it('every file opens with its signature and a summary, and a pitfall names its finding', () => {
    for (const { file, signature, summary, function: name } of [...listCatalogue(), ...listPitfalls()]) {
      expect(signature, file).toContain(`${name}(`);
      expect(summary, file).not.toBe('');
    }
    expect(listPitfalls().filter(({ finding }) => finding === '')).toEqual([]);
  });

  it('a routine means its x86-64 form, a function both forms, and --abi one', async () => {
    expect(named(await load('strlen/sse2'))).toEqual(['strlen/sse2 sysv64']);
    expect(named(await load('strlen/sse2', { abi: 'cdecl' }))).toEqual(['strlen/sse2 cdecl']);
    expect(named(await load('strlen'))).toEqual(expect.arrayContaining(['strlen/byte sysv64', 'strlen/byte cdecl']));
    expect(new Set((await load('strlen', { abi: 'cdecl' })).map(({ abi }) => abi))).toEqual(new Set(['cdecl']));
  });

  it('a routine that two targets name is loaded once', async () => {
    const both = await loadTargets(['memchr/byte', 'memchr'], { functions });
    expect(named(both).sort()).toEqual(named(await load('memchr')).sort());
  });

  it.each([
    ['memmove/byte', {}],
    ['memmove/byte', { abi: 'cdecl', as: 'memcpy' }],
    ['pitfalls/strlen-unaligned', {}],
  ] as const)('%s with %j is loaded again by its replay arguments', async (target, options) => {
    await expectReplay(await loadOne(target, options));
  });

  it('a stored object is what the assembler makes, and is dropped once its source differs', async () => {
    const [entry] = catalogueFiles();
    await storePrebuilt(entry, shop.folder);
    const bytesOf = (object) => object.sections.map((section) => ({ ...section, bytes: [...section.bytes] }));
    const { object } = await assembleCatalogueFile(entry);
    expect(bytesOf(readPrebuilt(entry, shop.folder))).toEqual(bytesOf(object));
    const stored = `${entry.file}.json`;
    shop.write(stored, shop.read(stored).toString().replace('"# ', '"## '));
    expect(readPrebuilt(entry, shop.folder)).toBeUndefined();
  });
});

it.each([
  ['strlen/sse3', {}, /no routine strlen\/sse3; did you mean strlen\/sse2/],
  ['strlen/quantum', {}, /choose from .*strlen\/byte/],
  ['strlne', {}, /did you mean strlen/],
  ['nowhere.s', {}, /^nowhere\.s: there is no such file/],
  ['', {}, /cannot be empty/],
  ['strlen', { abi: 'win64' }, /no win64 routines/],
  ['strlen', { as: 'strlem' }, /--as strlem.*did you mean strlen/],
  ['strlen', { symbols: ['f'] }, /--symbol is for your own files/],
  ['strlen/byte', { defines: { TYPO: 1n } }, /--define TYPO: no constant/],
  ['pitfalls/strlen-unaligned', { abi: 'cdecl' }, /no 32-bit form/],
])('the target %j with %o is refused', async (target, options, message) => {
  expect(await refusal(() => load(target, options as never))).toMatch(message);
});
