import { beforeAll, expect, it } from 'vitest';
import type { Engine } from '../../../src/engines/machine.ts';
import { loadUnicornEngine } from '../../../src/engines/unicorn/engine.ts';
import { describeWith } from '../../support/system.ts';
import { itIsAMachine, touched, using } from '../support/machines.ts';
import { itIsAProcessor } from '../support/processors.ts';
import { DATA } from '../support/snapshot.ts';

describeWith(['libunicorn2'], 'the Unicorn engine', () => {
  let engine: Engine;
  beforeAll(async () => {
    engine = await loadUnicornEngine();
  });
  const given = using(() => engine);

  itIsAMachine(() => engine);
  itIsAProcessor(() => engine);

  it.each([
    'vpxor xmm0, xmm1, xmm2',
    'vpcmpeqb ymm0, ymm1, [rdi]',
    'vzeroupper',
    'bzhi eax, ecx, edx',
    'blsi eax, ecx',
    'bextr eax, ecx, edx',
    'pdep eax, ecx, edx',
    'pext eax, ecx, edx',
    'pcmpestri xmm0, xmm1, 0',
    'pcmpistri xmm0, xmm1, 12',
    'phaddw xmm0, xmm0',
    'shl byte ptr [rdi], cl',
    'addps xmm0, xmm1',
    'fld qword ptr [rdi]',
  ])('declines %s, which Unicorn gets wrong, before it runs', (statement) =>
    given(`inc ebx\n${statement}\nmov [rdi], bl\nret`, (rig) => {
      expect(rig.call({ rdi: DATA, rax: 2 ** 31 }).run(9)).toBe('unsupported');
      expect([rig.machine.instructions, touched(rig), rig.bytes(DATA, 1)[0]]).toEqual([2, [], 0]);
    }),
  );

  it.each([
    ['tzcnt eax, ecx', 32n],
    ['lzcnt eax, ecx', 32n],
    ['pcmpistri xmm0, xmm0, 0x18\nmov eax, ecx', 16n],
  ])('picks a CPU model that runs %j', (source, result) =>
    given(`${source}\nret`, (rig) => {
      expect([rig.call({ rax: 5, rcx: 0 }).run(9), rig.register('rax')]).toEqual(['left', result]);
    }),
  );

  it.each([
    ['popcnt eax, [rdi]', 3n],
    ['movbe eax, [rdi]', 0x700_0000n],
  ])('%s, which some versions reject, is right or declined, and never an invalid instruction', (statement, result) =>
    given(`${statement}\nret`, (rig) => {
      rig.bytes(DATA, 1)[0] = 7;
      const stop = rig.call({ rdi: DATA }).run(9);
      expect(stop === 'left' ? rig.register('rax') : stop).toBeOneOf([result, 'unsupported']);
    }),
  );

  it.each([
    ['fild qword ptr [rdi]\nfistp qword ptr [rdi + 8]', 0x7ff0_0000_0000_0001n],
    ['movq mm0, [rdi]\npaddb mm0, mm0\nmovq [rdi + 8], mm0\nemms', 0xfee0_0000_0000_0002n],
  ])('runs %j, which the built-in engine lacks', (source, result) =>
    given(`${source}\nret`, (rig) => {
      const words = new BigUint64Array(rig.heap.memory.buffer, rig.bytes(DATA, 16).byteOffset, 2);
      words[0] = 0x7ff0_0000_0000_0001n;
      expect([rig.call({ rdi: DATA }).run(9), words[1]]).toEqual(['left', result]);
      expect(touched(rig).slice(0, 2)).toEqual([
        ['read', DATA, 8],
        ['write', DATA + 8, 8],
      ]);
    }),
  );

  it('an error in the bus comes out of run, and the machine still works afterwards', () =>
    given('mov al, [rdi]\nret', (rig) => {
      rig.refuses = () => expect.unreachable('from the bus');
      expect(() => rig.call({ rdi: DATA }).run(9)).toThrow('from the bus');
      rig.refuses = () => false;
      expect(rig.call({ rdi: DATA }).run(9)).toBe('left');
    }));

  it('a page that is taken away between calls faults', () =>
    given('mov al, [rdi]\nret', (rig) => {
      expect(rig.call({ rdi: DATA }).run(9)).toBe('left');
      rig.pages = rig.pages.filter(({ address }) => address !== DATA);
      expect(rig.call({ rdi: DATA }).run(9)).toBe('refused');
    }));

  it.each([
    'cpuid',
    'xgetbv',
    'ldmxcsr [rdi]',
    'stmxcsr [rdi]',
    'pclmulqdq xmm0, xmm1, 0',
    'clflush [rdi]',
    'push 0x40000\npopf',
    'push 0x200000\npopf',
    'shl eax, cl\nseto al',
    'imul eax, eax\njmp 1f\n1: jz 2f\n2: nop',
  ])('declines %j, which it could not judge as the built-in engine does', (source) =>
    given(`${source}\nret`, (rig) => expect(rig.call({ rdi: DATA }).run(9)).toBe('unsupported')),
  );

  it('runs code that reads only defined flags after a shift', () =>
    given('shl eax, cl\nsetz al\ncmp eax, ecx\nseto al\nret', (rig) => expect(rig.call().run(9)).toBe('left')));
});
