import { beforeAll, expect, it } from 'vitest';
import { STATE } from '../../../src/engines/state.ts';
import { builtinEngine } from '../../../src/engines/wasm/machine.ts';
import { contains, symbolAt } from '../../../src/objects/locate.ts';
import type { Routine } from '../../../src/objects/routine.ts';
import { RETURN_ADDRESS, withRig } from '../../engines/support/rig.ts';
import { expectReplay, load, loadOne } from '../../load/loading.ts';
import { describeWith } from '../../support/system.ts';
import { refusal, Workshop } from '../workshop.ts';

const shop = new Workshop();
const strlen = (body: string) => `.globl strlen\nstrlen: ${body}\n`;
const returning = (name: string, value: number, binding = 'globl') =>
  `.${binding} ${name}\n${name}: movl $${value}, %eax\nret\n`;
const READS = (name: string) => strlen(`movq ${name}(%rip), %rax\nret`);

/** The result of a call, or the reason of the gap that it ran into. */
function call({ program, entry }: Routine, rdi = 0): bigint | string | undefined {
  return withRig(builtinEngine, program, (rig) => {
    rig.call({ rdi });
    rig.heap.setNumber(STATE.rip, entry);
    const stop = rig.machine.run(1000);
    const rip = rig.heap.getNumber(STATE.rip);
    if (stop === 'left' && rip === RETURN_ADDRESS) return rig.register('rax');
    if (stop === 'unsupported') return program.gaps.find(({ start }) => start > rig.machine.stoppedAt)?.reason;
    return program.gaps.find((gap) => contains(gap, stop === 'left' ? rip : rig.accesses[0].address))?.reason;
  });
}

describeWith(['binutils'], 'resolving symbols', () => {
  const caller = () => shop.assemble('caller', strlen('jmp helper'));

  it('--with links objects and sources, as far as they are needed', async () => {
    const first = shop.write('first.s', '.globl helper\nhelper: pushq %rbx\ncall deeper\npopq %rbx\nret');
    const [second, idle] = [
      shop.assemble('second', returning('deeper', 7)),
      shop.assemble('idle', returning('idle', 8)),
    ];
    const routine = await loadOne(caller(), { with: [idle, first, second] });
    expect(call(routine)).toBe(7n);
    expect(routine.program.symbols.map(({ name }) => name)).toEqual(['strlen', 'helper', 'deeper']);
    expect(routine.ownCode).toHaveLength(3);
    await expectReplay(routine);
  });

  it.each([
    ['jmp absent', '', /^absent is not defined; link it with --with FILE$/],
    ['movq absent+8(%rip), %rax', '', /^absent is not defined/],
    ['call __stack_chk_fail', '', /^__stack_chk_fail would end the program/],
    ['jmp hidden', 'hidden: ret', /^hidden is defined in .*other\.o, but is not global there$/],
    ['movl %fs:counter@tpoff, %eax', '', /^counter is not defined/],
  ])('%s matters only once it is reached, and is then named', async (statement, other, reason) => {
    const file = shop.assemble('gap', strlen(`movl $3, %eax\ntestl %edi, %edi\njz 1f\n${statement}\n1: ret`));
    const routine = await loadOne(file, { with: [shop.assemble('other', other)] });
    expect(call(routine, 0)).toBe(3n);
    expect(call(routine, 1)).toMatch(reason);
  });

  it('a strong definition wins over a weak one, and an object over an archive', async () => {
    const [weak, strong] = ['weak', 'globl'].map((each, at) => shop.assemble(each, returning('helper', at, each)));
    shop.run('ar rc strong.a globl.o');
    expect(call(await loadOne(caller(), { with: [weak, strong] }))).toBe(1n);
    expect(call(await loadOne(caller(), { with: [shop.path('strong.a'), weak] }))).toBe(0n);
  });

  it.each(['rc', 'rcS'])('an archive made by ar %s gives its members by their long names', async (flags) => {
    caller();
    shop.assemble('a-helper-with-a-long-name', `nop\n${returning('helper', 5)}`);
    shop.run(`ar ${flags} ${flags}.a a-helper-with-a-long-name.o caller.o`);
    const routine = await loadOne(shop.path(`${flags}.a`));
    const helper = routine.program.symbols[1];
    expect([call(routine), helper.object]).toEqual([5n, shop.path(`${flags}.a(a-helper-with-a-long-name.o)`)]);
    expect(symbolAt(routine.program, helper.address + 5)).toBe('helper+0x5');
    await expectReplay(routine);
  });

  it('a leading underscore is forgiven, with a note', async () => {
    const helper = shop.assemble('plain', returning('helper', 4));
    const routine = await loadOne(shop.assemble('mac', strlen('jmp _helper')), { with: [helper] });
    expect([call(routine), routine.notes.at(-1)]).toEqual([4n, `_helper is taken to be helper in ${helper}.`]);
  });

  it('two definitions, two modes, and an ABI of the wrong mode are refused', async () => {
    const [one, two, narrow] = [64, 64, 32].map((bits, at) => shop.assemble(`h${at}`, returning('helper', 1), bits));
    expect(await refusal(() => load(caller(), { with: [one, two] }))).toMatch(/helper is defined in both/);
    expect(await refusal(() => load(caller(), { with: [narrow] }))).toMatch(/h2\.o is 32-bit, but .* is 64-bit/);
    expect(await refusal(() => load(caller(), { abi: 'cdecl' }))).toMatch(/64-bit code, but --abi cdecl/);
    expect(await refusal(() => load(caller(), { with: ['absent.o'] }))).toMatch(/^absent\.o: there is no such file/);
  });
});

describeWith(['binutils'], 'start values', () => {
  it.each([
    ['in data', '.data\nlimit: .quad 1', 300n],
    ['zero-filled', '.comm limit, 8', 300n],
    ['undefined', '', 300n],
    ['narrow', '.data\nlimit: .word 1, 1\n.long 0\n.size limit, 2', 0x1_012cn],
  ])('--define sets a variable that is %s', async (_, data, result) => {
    const routine = await loadOne(shop.assemble('limit', READS('limit') + data), { defines: { limit: 300n } });
    expect(call(routine)).toBe(result);
    await expectReplay(routine);
  });

  it.each([
    [{ limit: 256n }, 1, /cannot set limit to 256: it holds only 8 bits/],
    [{ limit: 1n }, 3, /it is 3 bytes/],
    [{ limits: 1n }, 1, /--define limits: .*did you mean limit/],
  ])('--define %o of a %i-byte variable is refused', async (defines, size, message) => {
    const file = shop.assemble('limit', `${READS('limit')}.data\nlimit: .quad 0\n.size limit, ${size}`);
    expect(await refusal(() => load(file, { defines }))).toMatch(message);
  });

  it.each([
    ['', {}, 786432n],
    ['.comm NAME, 8', {}, 786432n],
    ['.data\nNAME: .quad 99', {}, 99n],
    ['.comm NAME, 8', { __x86_shared_non_temporal_threshold: 5n }, 5n],
  ])('a tuning variable gets a sound value and a note only if nothing set it (%#)', async (data, defines, value) => {
    const source = (READS('NAME') + data).replaceAll('NAME', '__x86_shared_non_temporal_threshold');
    const routine = await loadOne(shop.assemble('tuned', source), { defines });
    expect(call(routine)).toBe(value);
    const note = { sound: true, note: expect.stringMatching(/^__x86_shared_non_temporal_threshold.* 786432/) };
    expect(routine.program.assumptions).toMatchObject(value === 786432n ? [note] : []);
  });
});

const INDIRECT = `
extern int has_avx2;
static long fast_avx2(const char *s) { return 2; }
static long fast_sse2(const char *s) { return 1; }
static void *choose(void) { return has_avx2 ? fast_avx2 : fast_sse2; }
long my_strlen(const char *) __attribute__((ifunc("choose")));
long my_strnlen(const char *s) { return my_strlen(s) + 10; }`;

describeWith(['gcc-multilib'], 'indirect functions and shared objects', () => {
  beforeAll(() => void shop.write('indirect.c', INDIRECT));
  const builds = ['-c -fno-pic', '-c -fPIC', '-shared -fPIC', '-shared -fPIC -s'].flatMap((flags) =>
    [32, 64].map((bits) => `gcc -O2 -m${bits} ${flags} indirect.c`),
  );

  it.each(builds)('after %s, each implementation is a routine, and a call goes to one', async (command) => {
    const file = shop.make('indirect', command);
    const [caller, ...implementations] = await load(file);
    expect(implementations.map((each) => call(each)).sort()).toEqual([1n, 2n]);
    for (const routine of implementations) await expectReplay(routine);
    const choices = implementations.map(({ symbol }) => symbol).sort();
    expect(await refusal(() => load(file, { symbols: ['my_strlen'] }))).toContain(`--symbol: ${choices.join(', ')}`);
    // Without names, nothing tells these two apart.
    expect(call(caller)).toBeOneOf(command.includes(' -s ') ? [11n, 12n] : [11n]);
    const notes = [...caller.notes, ...caller.program.assumptions.map(({ note }) => note)];
    expect(notes.join()).toContain('an indirect function, go to');
  });
});
