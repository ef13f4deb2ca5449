/** What every engine promises of the processor's state and of long or interrupted runs. */
import { expect, it } from 'vitest';
import { coverageKey, type Engine } from '../../../src/engines/machine.ts';
import { gprOffset, STATE } from '../../../src/engines/state.ts';
import { HIGH_IMAGE_BASE, IMAGE_BASE } from '../../../src/objects/program.ts';
import { RSP, THREAD_BASE } from '../../../src/x86/registers.ts';
import { GUARD, using } from './machines.ts';
import { assemble, movedTo, RETURN_ADDRESS, STACK_TOP, withRig } from './rig.ts';
import { DATA } from './snapshot.ts';

export function itIsAProcessor(engine: () => Engine): void {
  const given = using(engine);

  it('code above 4 GiB runs, and its addresses are told whole', async () => {
    const source = 'call 1f\nmov dl, [rax]\nmov dl, [rdi]\nret\n1: lea rax, [rip + 2f]\njmp rax\n2: ret';
    const base = HIGH_IMAGE_BASE;
    withRig(engine(), movedTo(await assemble(source), base), (rig) => {
      expect([rig.call({ rdi: DATA }).run(99), rig.register('rax')]).toEqual(['left', BigInt(base + 19)]);
      expect(rig.machine.takeCoverage()).toContain(coverageKey(base + 19, 'executed'));
      expect([rig.call({ rdi: GUARD }).run(99), rig.machine.stoppedAt]).toEqual(['refused', base + 7]);
      expect(rig.accesses.at(-1)?.instruction).toBe(base + 7);
    });
  });

  it('a run that has left goes on where it is told to, within the same budget', () =>
    given('call 1f\nsete al\nret\n1: call rsi\ncmp ecx, 5\nret', (rig) => {
      const interrupted = (budget: number) => {
        expect(rig.call({ rsi: 0x1234, rax: 0, rcx: 5 }).run(budget)).toBe('left');
        rig.heap.setNumber(STATE.rip, IMAGE_BASE + 11);
        rig.heap.setNumber(gprOffset(RSP), STACK_TOP - 8);
        return rig.machine.resume(budget);
      };
      expect([interrupted(99), rig.register('rax'), rig.machine.instructions]).toEqual(['left', 1n, 6]);
      expect(rig.heap.getNumber(STATE.rip)).toBe(RETURN_ADDRESS);
      expect(interrupted(1)).toBe('budget');
    }));

  it('repeats are counted apart from instructions, and the budget can end among them', () =>
    given('nop\nrep lodsb\nret', (rig) => {
      const counts = (rsi: number, rcx: number, budget: number) => {
        const stop = rig.call({ rsi, rcx }).run(budget);
        return [stop, rig.machine.instructions, rig.machine.repeats];
      };
      expect(counts(DATA, 300, 2 ** 40)).toEqual(['left', 3, 300]);
      const [stop, instructions, repeats] = counts(DATA, 4000, 100);
      expect([stop, instructions, rig.machine.stoppedAt]).toEqual(['budget', 2, IMAGE_BASE + 1]);
      expect(Math.abs(Number(repeats) - 100)).toBeLessThan(4);
    }));

  it.each([
    ['a jump', 'lea rdx, [rip + 3f]\ncmp edi, 5\ncall 2f\n1: pause\njmp 1b\n2: mov [rsp], rdx\nret\n3: sete al\nret'],
    ['a push and a ret', 'lea rdx, [rip + 1f]\npush rdx\ncmp edi, 5\nret\n1: sete al\nret'],
    ['a return', 'cmp edi, 5\nsete al\ncall 2f\n1: pause\njmp 1b\n2: lea rsp, [rsp + 8]\nret'],
  ])('a retpoline for %s goes to its target, with the flags as they were', (_, source) =>
    given(source, (rig) => {
      for (const rdi of [5, 6]) {
        expect([rig.call({ rdi, rax: 0 }).run(99), rig.register('rax')]).toEqual(['left', BigInt(rdi === 5)]);
      }
    }),
  );

  it.each([
    ['movnti [rdi], eax', true],
    ['movntdq [rdi], xmm0\nlfence\nmov [rdi], eax', true],
    ['movntps [rdi], xmm0\nsfence', false],
    ['movnti [rdi], eax\njmp 1f\n1: mfence', false],
    ['movnti [rdi], eax\nlock or dword ptr [rdi], 0', false],
    ['movnti [rdi], eax\nxchg [rdi], eax', false],
    ['movntdqa xmm0, [rdi]', false],
  ])('after %j, that a non-temporal store awaits a fence is %s', (source, isUnfenced) =>
    given(`sfence\n${source}\nret`, (rig) => {
      expect(rig.call({ rdi: DATA }).run(99)).toBe('left');
      expect(rig.heap.getNumber(STATE.unfencedStore)).toBe(isUnfenced ? IMAGE_BASE + 3 : 0);
    }),
  );

  it("64-bit code finds a kernel's canary through gs, and nothing else there", () =>
    given('mov eax, gs:[0x28]\ntest edi, edi\njz 1f\nmov eax, gs:[0x30]\n1: ret', (rig) => {
      rig.bytes(THREAD_BASE + 0x28, 1)[0] = 77;
      expect([rig.call({ rdi: 0 }).run(9), rig.register('rax')]).toEqual(['left', 77n]);
      expect(rig.call({ rdi: 1 }).run(9)).toBe('unsupported');
    }));

  it('an instruction beyond the level stops the run, and a popf that sets the trap flag does too', async () => {
    const program = await assemble('pshufb xmm0, xmm1\npush 0x100\npopf\nret');
    const stopOn = (cpu) => withRig(engine(), { ...program, cpu }, (rig) => rig.call().run(9));
    expect(['x86-64-v1', 'x86-64-v2'].map(stopOn)).toEqual(['absent', 'single-step']);
  });
}
