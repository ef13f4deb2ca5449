import { describe, expect, it } from 'vitest';
import { onEachProcessor } from '../../src/sweep/processors.ts';
import { sweep, WHOLE } from '../../src/sweep/running/runner.ts';
import { proveSource } from '../prove/support/proofs.ts';
import { checkSource, kindsOf, STRLEN, subjectOfSource } from '../support/subjects.ts';

const ask = (leaf: number) => `push rbx; mov eax, ${leaf}; xor ecx, ecx; cpuid; mov esi, ebx; pop rbx`;
const needs = (register: string, bit: number) => `bt ${register}, ${bit}; jnc 2f`;
const saves = (bits: number) => `xor ecx, ecx; xgetbv; and eax, ${bits}; cmp eax, ${bits}; jne 2f`;
const ENABLED = `${ask(1)}; ${needs('ecx', 27)}`;
const AVX2 = 'vpcmpeqb ymm0, ymm0, ymm0; vzeroupper';
// kxnorq k1, k1, k1
const AVX512BW = '.byte 0xc4, 0xe1, 0xf4, 0x46, 0xc9';
const dispatcher = (code: string) => `${code}; 2: ${STRLEN}; ret`;

describe('a dispatcher', () => {
  it.each([
    ['core2', `${ask(1)}; ${needs('ecx', 9)}; ptest xmm0, xmm0`],
    ['penryn', `${ask(1)}; ${needs('ecx', 19)}; pcmpistri xmm0, xmm0, 0`],
    ['sandybridge', `${ENABLED}; ${saves(6)}; ${AVX2}`],
    ['x86-64-v4-no-xsave', `${ask(7)}; ${needs('esi', 5)}; ${saves(6)}; ${AVX2}`],
    ['x86-64-v4-no-ymm', `${ENABLED}; ${ask(7)}; ${needs('esi', 5)}; ${AVX2}`],
    ['x86-64-v4-no-zmm', `${ENABLED}; ${saves(6)}; ${ask(7)}; ${needs('esi', 30)}; ${AVX512BW}`],
    ['knl', `${ENABLED}; ${saves(0xe6)}; ${AVX512BW}`],
    ['k8', `${ask(0)}; cmp esi, 0x68747541; jne 2f; ud2`],
  ])('that goes wrong on %s fails a sweep and a proof there', async (cpu, code) => {
    const body = dispatcher(code);
    for (const result of [
      await checkSource(body, { as: 'strlen', depth: 'quick' }),
      await proveSource(body, { as: 'strlen' }),
    ]) {
      expect(kindsOf(result)).toEqual(['cpu-exception']);
      expect(result.findings[0].reproduce.at(-1)).toBe(cpu);
    }
  });

  it('passes if it tests all that it should, and may divide by the size of a cache line', async () => {
    const line = `${ask(0x8000_0006)}; movzx ecx, cl; xor edx, edx; div ecx`;
    const body = dispatcher(`${line}; ${ENABLED}; ${saves(6)}; ${ask(7)}; ${needs('esi', 5)}; ${AVX2}`);
    expect((await checkSource(body, { as: 'strlen', depth: 'quick' })).verdict).toBe('pass');
  });

  it('gets a full run only on the processors that it can tell apart', async () => {
    const subject = await subjectOfSource(dispatcher(`${ask(1)}; ${needs('ecx', 19)}; popcnt eax, eax`), {
      as: 'strlen',
    });
    const sample = async (each) => {
      const { covered } = sweep(each, { depth: 'quick', seed: 1, share: { ...WHOLE, count: 8 } });
      return { covered, outline: covered.toSorted().join(), cpu: each.routine.program.cpu };
    };
    const results = await onEachProcessor(subject, (batch) => Promise.all(batch.map(sample)), false, sample);
    expect(results.slice(4).map(({ cpu }) => cpu)).toEqual(['penryn']);
  });
});
