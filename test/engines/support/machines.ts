/** What the Machine interface promises, as tests that each engine runs. */
import { expect, it } from 'vitest';
import { coverageKey, type Engine } from '../../../src/engines/machine.ts';
import { STATE } from '../../../src/engines/state.ts';
import { IMAGE_BASE } from '../../../src/objects/program.ts';
import { PAGE } from '../../../src/x86/image.ts';
import { type Bits, THREAD_BASE } from '../../../src/x86/registers.ts';
import { assemble, RETURN_ADDRESS, type Rig, STACK_TOP, withRig } from './rig.ts';
import { DATA } from './snapshot.ts';

export const GUARD = DATA + PAGE;

/** Gives a test a rig with a program in it. */
export const using =
  (engine: () => Engine) =>
  async (source: string, use: (rig: Rig) => void, bits: Bits = 64): Promise<void> =>
    withRig(engine(), await assemble(source, bits), use);

export const touched = ({ accesses }: Rig) =>
  accesses.map(({ address, size, write }) => [write ? 'write' : 'read', address, size]);

export function itIsAMachine(engine: () => Engine): void {
  const given = using(engine);

  it('a routine leaves at its return address, with its instructions counted and covered', () =>
    given('xor eax, eax\n1: inc eax\ncmp eax, 3\njne 1b\nret\nud2', (rig) => {
      expect(rig.call().run(100)).toBe('left');
      expect([rig.register('rax'), rig.heap.getNumber(STATE.rip)]).toEqual([3n, RETURN_ADDRESS]);
      expect([rig.machine.instructions, rig.machine.stoppedAt]).toEqual([11, IMAGE_BASE + 9]);
      const executed = [0, 2, 4, 7, 9].map((offset) => coverageKey(IMAGE_BASE + offset, 'executed'));
      const branch = (['taken', 'notTaken'] as const).map((way) => coverageKey(IMAGE_BASE + 7, way));
      expect(rig.machine.takeCoverage()).toEqual(new Set([...executed, ...branch]));
      expect(rig.machine.takeCoverage()).toEqual(new Set());
    }));

  it('a 16-byte load is one access, and faults 15 bytes before a guard page', () =>
    given('nop\nmovdqu xmm0, [rdi]\nnop\nret', (rig) => {
      expect(rig.call({ rdi: GUARD - 16 }).run(9)).toBe('left');
      expect(touched(rig)).toEqual([
        ['read', GUARD - 16, 16],
        ['read', STACK_TOP, 8],
      ]);
      expect(rig.call({ rdi: GUARD - 15 }).run(9)).toBe('refused');
      expect(touched(rig)).toEqual([['read', GUARD - 15, 16]]);
      expect([rig.machine.stoppedAt, rig.machine.instructions]).toEqual([IMAGE_BASE + 1, 2]);
    }));

  it('an access across two mapped pages is one access', () =>
    given('movdqu xmm0, [rdi]\nmov rax, [rdi]\nmovdqu [rdi + 1], xmm0\nud2', (rig) => {
      const wide = 0x4000_0000;
      rig.map(wide, 2 * PAGE);
      for (let rdi = wide + PAGE - 17; rdi <= wide + PAGE; rdi++) {
        expect(rig.call({ rdi }).run(9)).toBe('invalid');
        expect(touched(rig)).toEqual([
          ['read', rdi, 16],
          ['read', rdi, 8],
          ['write', rdi + 1, 16],
        ]);
      }
    }));

  it('a refused store does not happen, and nor do those after it', () =>
    given('mov [rdi], al\nmov [rdi + 1], al\nmov [rdi + 2], al\nret', (rig) => {
      rig.refuses = ({ address }) => address === DATA + 1;
      expect(rig.call({ rdi: DATA, rax: 7 }).run(9)).toBe('refused');
      expect([...rig.bytes(DATA, 3)]).toEqual([7, 0, 0]);
    }));

  it('the bus sees the stack pointer of each access, already lowered for a push', () =>
    given('push rax\nsub rsp, 32\nmov [rsp - 8], al\nadd rsp, 40\nret', (rig) => {
      rig.call().run(9);
      expect(rig.accesses.map(({ stackPointer }) => STACK_TOP - stackPointer)).toEqual([8, 40, 0]);
    }));

  it.each([0x1_2000_0000, -0x1000, 2 ** 47 + DATA, 2 ** 52 + DATA])('the bus sees all of the address %d', (address) =>
    given('mov al, [rdi]\nret', (rig) => {
      rig.setWindows(true);
      expect(rig.call({ rdi: BigInt.asUintN(64, BigInt(address)) }).run(9)).not.toBe('left');
      expect(touched(rig)).toEqual([['read', address, 1]]);
    }),
  );

  it.each([
    ['movdqa xmm0, [rdi + 8]', 'misaligned'],
    ['movaps [rdi + 1], xmm0', 'misaligned'],
    ['pcmpeqb xmm0, [rdi + 4]', 'misaligned'],
    ['div ecx', 'divide'],
    ['ud2', 'invalid'],
    ['.byte 6', 'invalid'],
    ['int3', 'breakpoint'],
    ['hlt', 'privileged'],
    ['syscall', 'unsupported'],
    ['rdtsc', 'unsupported'],
    ['mov ds, eax', 'unsupported'],
    ['.byte 0xff, 0x1f', 'unsupported'],
  ])('%s stops as %s, but only once it is reached', (statement, stop) =>
    given(`test esi, esi\njz 1f\nnop\n${statement}\n1: ret`, (rig) => {
      expect(rig.call({ rdi: DATA, rsi: 0 }).run(9)).toBe('left');
      expect(rig.call({ rdi: DATA, rsi: 1 }).run(9)).toBe(stop);
      expect([rig.machine.stoppedAt, rig.machine.instructions]).toEqual([IMAGE_BASE + 5, 4]);
    }),
  );

  it.each([
    '1: jmp 1b',
    'lea rax, [rip + 1f]\n1: jmp rax',
    'lea rax, [rip + 1f]\n1: cmp eax, eax\npush rax\nret',
    '1: call 2f\njmp 1b\n2: ret',
    '1: mov rdi, rsi\nmov ecx, 4000\nrep stosb\njmp 1b',
  ])('the budget ends the endless %j', (source) =>
    given(source, (rig) => expect(rig.call({ rsi: DATA }).run(5000)).toBe('budget')),
  );

  it('a wild jump leaves, and tells where from and where to', () =>
    given('nop\njmp rdi', (rig) => {
      for (const rdi of [0, DATA, IMAGE_BASE + 0x800, 2 ** 32 + IMAGE_BASE]) {
        expect(rig.call({ rdi }).run(9)).toBe('left');
        expect([rig.machine.stoppedAt, rig.heap.getNumber(STATE.rip)]).toEqual([IMAGE_BASE + 1, rdi]);
      }
    }));

  it.each([
    ['cld', 0, 2, 'ababababij'],
    ['cld', 2, 0, 'cdefghghij'],
    ['std', 5, 7, 'ababcdefij'],
    ['std', 7, 5, 'ghghghghij'],
  ])('after %s, rep movsb from %i to %i copies byte by byte', (direction, from, to, text) =>
    given(`${direction}\nrep movsb\nret`, (rig) => {
      for (const windows of [false, true]) {
        rig.setWindows(windows);
        rig.bytes(DATA, 10).set(Buffer.from('abcdefghij'));
        expect(rig.call({ rsi: DATA + from, rdi: DATA + to, rcx: 6 }).run(99)).toBe('left');
        expect([Buffer.from(rig.bytes(DATA, 10)).toString(), rig.machine.instructions]).toEqual([text, 3]);
      }
    }),
  );

  it('repne scasb with the largest count stops at the guard page', () =>
    given('mov al, 1\nor rcx, -1\nrepne scasb\nret', (rig) => {
      expect(rig.call({ rdi: GUARD - 3 }).run(99)).toBe('refused');
      expect(touched(rig).at(-1)).toEqual(['read', GUARD, 1]);
    }));

  it('a prefetch, a long nop and a repeat of zero times are no access', () =>
    given('prefetcht0 [rdi]\n.byte 0x0f, 0x1f, 0x07\nrep stosb\nud2', (rig) => {
      expect(rig.call({ rdi: GUARD, rcx: 0 }).run(9)).toBe('invalid');
      expect(touched(rig)).toEqual([]);
    }));

  it.each([
    [64, 'fs'],
    [32, 'gs'],
  ] as const)('%i-bit code finds the thread block through %s', (bits, segment) =>
    given(
      `mov eax, ${segment}:[0x28]\nret`,
      (rig) => {
        rig.bytes(THREAD_BASE + 0x28, 1)[0] = 77;
        expect([rig.call().run(9), rig.register('rax')]).toEqual(['left', 77n]);
      },
      bits,
    ),
  );
}
