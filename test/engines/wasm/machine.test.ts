import { describe, expect, it } from 'vitest';
import { maskOffset, STATE } from '../../../src/engines/state.ts';
import { builtinEngine } from '../../../src/engines/wasm/machine.ts';
import { GUARD, itIsAMachine, touched, using } from '../support/machines.ts';
import { itIsAProcessor } from '../support/processors.ts';
import { DATA } from '../support/snapshot.ts';

const given = using(() => builtinEngine);

describe('the built-in engine', () => {
  itIsAMachine(() => builtinEngine);
  itIsAProcessor(() => builtinEngine);

  it('flags that a ret carries to code other than its caller are never guessed', () =>
    given('lea rdx, [rip + 1f]\npush rdx\njmp 2f\n2: cmp edi, 5\nret\n1: sete al\nret', (rig) => {
      const stop = rig.call({ rdi: 5, rax: 0 }).run(99);
      expect(stop === 'left' ? rig.register('rax') : stop).toBeOneOf([1n, 'unsupported']);
    }));

  it.each([
    ['vpxor xmm0, xmm0, xmm0', false],
    ['vmovdqu ymm15, [rdi]', true],
    ['vmovdqu ymm15, [rdi]\nvzeroupper', false],
    // vmovdqu64 ymm16, [rdi]
    ['.byte 0x62, 0xe1, 0xfe, 0x28, 0x6f, 0x07', false],
  ])('after %j, that the upper vector halves are dirty is %s', (source, dirty) =>
    given(`${source}\nret`, (rig) => {
      expect([rig.call({ rdi: DATA }).run(9), rig.heap.words[STATE.upperDirty >> 2] !== 0]).toEqual(['left', dirty]);
    }),
  );

  it.each([
    ['vmovdqu8 zmm0{k1}, [rdi]', '0x62, 0xf1, 0x7f, 0x49, 0x6f, 0x07', 'read'],
    ['vmovdqu8 [rdi]{k1}, zmm0', '0x62, 0xf1, 0x7f, 0x49, 0x7f, 0x07', 'write'],
    ['vpcmpeqb k0{k1}, zmm0, [rdi]', '0x62, 0xf1, 0x7d, 0x49, 0x74, 0x07', 'read'],
  ])('%s touches only the runs of bytes that its mask selects', (_, bytes, kind) =>
    given(`.byte ${bytes}\nud2`, (rig) => {
      const run = (mask: bigint, rdi: number) => {
        rig.heap.view.setBigUint64(maskOffset(1), mask, true);
        return [rig.call({ rdi }).run(9), ...touched(rig)];
      };
      expect(run(0b11001n, GUARD - 5)).toEqual(['invalid', [kind, GUARD - 5, 1], [kind, GUARD - 2, 2]]);
      expect(run(0n, GUARD)).toEqual(['invalid']);
      expect(run(1n << 63n, DATA - 63)).toEqual(['invalid', [kind, DATA, 1]]);
      expect(run(0b110000n, GUARD - 5)).toEqual(['refused', [kind, GUARD - 1, 2]]);
    }),
  );
});
