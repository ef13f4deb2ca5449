import { execFileSync } from 'node:child_process';
import { describe, expect, it } from 'vitest';
import { builtinEngine } from '../../../src/engines/wasm/machine.ts';
import { CPU_LEVELS, CPU_NAMES } from '../../../src/x86/levels.ts';
import { describeWith } from '../../support/system.ts';
import { assemble, withRig } from '../support/rig.ts';

/** The stop, and then eax, ebx, ecx and edx. */
async function runOn(cpu, source: string, registers = {}) {
  return withRig(builtinEngine, { ...(await assemble(`${source}\nret`)), cpu }, (rig) => [
    rig.call(registers).run(99),
    ...['rax', 'rbx', 'rcx', 'rdx'].map((name) => Number(rig.register(name))),
  ]);
}

describeWith(['gcc'], 'cpuid', () => {
  const [EBX, ECX, EDX] = [2, 3, 4];
  const PLACES: [leaf: number, register: number, features: string][] = [
    [1, EDX, 'MMX SSE SSE2'],
    [1, ECX, 'SSE3 SSSE3 SSE4_1 SSE4_2 POPCNT FMA MOVBE XSAVE AVX F16C AES'],
    [7, EBX, 'BMI AVX2 BMI2 AVX512F AVX512DQ AVX512CD AVX512BW AVX512VL ADX RTM'],
    [7, ECX, 'AVX512VBMI GFNI'],
    [0x8000_0001, ECX, 'LZCNT'],
  ];

  it.each(CPU_NAMES.filter((cpu) => !/-no-|penryn|znver4|knl/.test(cpu)))(
    'reports the features that gcc gives -march=%s, at the bits of its cpuid.h',
    async (cpu) => {
      const flags = [`-march=${cpu.replace('-v1', '')}`, ...'-dM -E -include cpuid.h -x c -'.split(' ')];
      const macros = execFileSync('gcc', flags, { input: '', encoding: 'utf8' });
      for (const [leaf, register, features] of PLACES) {
        const word = (await runOn(cpu, 'cpuid', { rax: leaf, rcx: 0 }))[register] as number;
        for (const name of features.split(' ')) {
          const [, bit] = new RegExp(`bit_${name}\\s+\\(1u? << (\\d+)\\)`).exec(macros) as string[];
          expect([name, ((word >>> Number(bit)) & 1) === 1]).toEqual([name, macros.includes(`define __${name}__ `)]);
        }
      }
    },
  );
});

describe('a processor level', () => {
  it('answers leaf 7 only for subleaf 0, and heeds only the low half of rax', async () => {
    expect(await runOn(undefined, 'cpuid', { rax: 7, rcx: 9, rbx: 1, rdx: 1 })).toEqual(['left', 0, 0, 0, 0]);
    expect((await runOn(undefined, 'cpuid', { rax: 2 ** 32 }))[1]).toBe(13);
  });

  it.each([
    ['x86-64-v2', 0, ['absent']],
    ['x86-64-v3', 0, ['left', 7]],
    ['x86-64-v4', 0, ['left', 0xe7]],
    ['x86-64-v4-no-xsave', 0, ['absent']],
    ['x86-64-v4-no-ymm', 0, ['left', 3]],
    ['x86-64-v4', 5, ['reserved']],
  ])('on %s, xgetbv of register %i gives %j', async (cpu, rcx, expected) => {
    expect((await runOn(cpu, 'xgetbv', { rcx })).slice(0, expected.length)).toEqual(expected);
  });

  it.each([
    ['endbr64\npause\nprefetchw [rax]\npxor xmm0, xmm0', 'x86-64-v1'],
    ['lahf', 'x86-64-v2'],
    ['popcnt eax, eax', 'x86-64-v2'],
    ['shlx eax, eax, eax', 'x86-64-v3'],
    ['vzeroupper', 'x86-64-v3'],
    // kxnorw k1, k1, k1
    ['.byte 0xc5, 0xf4, 0x46, 0xc9', 'x86-64-v4'],
    ['adcx eax, eax', undefined],
  ])('%j first exists on %s', async (source, first) => {
    const levels = [...CPU_LEVELS, undefined];
    const stops = await Promise.all(levels.map(async (cpu) => (await runOn(cpu, source))[0]));
    expect(stops).toEqual(levels.map((_, index) => (index < levels.indexOf(first as never) ? 'absent' : 'left')));
  });

  it.each([
    ['tzcnt', 0, 99, 32],
    ['lzcnt', 2, 1, 30],
  ])(
    '%s of %i gives %i before x86-64-v3, which ignores its prefix, and %i from then on',
    async (name, rcx, ...results) => {
      const resultOn = async (cpu) => (await runOn(cpu, `${name} eax, ecx`, { rax: 99, rcx }))[1];
      expect([await resultOn('x86-64-v2'), await resultOn('x86-64-v3')]).toEqual(results);
    },
  );
});
