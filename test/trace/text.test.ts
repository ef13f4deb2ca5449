import { describe, expect, it } from 'vitest';
import { positionAfter } from '../../src/commands/trace-step.ts';
import { COLOURED, PLAIN } from '../../src/report/parts/style.ts';
import { StepScreen } from '../../src/report/trace/step-screen.ts';
import { traceText } from '../../src/report/trace/trace-text.ts';
import { foldLoops } from '../../src/trace/fold.ts';
import { scratchFolder } from '../support/system.ts';
import { strlenFile, traced } from './support.ts';

const folder = scratchFolder();
const widest = (lines) => Math.max(...lines.map((line) => line.length));

describe('a printed trace', () => {
  it('puts the bit of a mask under the byte that it stands for', async () => {
    const lines = (await traced('memchr/sse2', ['abcdefghijk', 'h', '11'], { align: ['3'] })).lines();
    const row = lines.findIndex((line) => line.includes(' bit 0 '));
    expect(lines[row - 1][lines[row].indexOf('1')]).toBe('h');
  });

  it('marks the bytes outside the buffer, and a refused load across the guard page', async () => {
    expect((await traced('strlen/sse2', ['hi'], { align: ['2'] })).text()).toMatch(
      /s\[-2] +ee ee│ h {2}i 00│ee.*\n +r! r! {2}r {2}r {2}r r!/,
    );
    expect((await traced('pitfalls/strlen-unaligned', ['hi'], { guard: ['end'] })).text()).toMatch(
      /loads s\[0\.\.16\) +✗ read-fault\n +s\[0] +h {2}i 00┃··( ··){12}\n +\^\^( \^\^){15}\n/,
    );
  });

  it('shows a flag that a branch reads, even if it kept its value', async () => {
    const file = strlenFile(folder, 'flags.s', 'xor eax, eax', 'test eax, eax', 'jp 1f', '1: ret');
    expect((await traced(file, [''])).text()).toMatch(/test eax, eax +PF=1\n.*jp 1f/);
  });

  it('shows only the part of a register that a narrow instruction wrote', async () => {
    const body = ['mov cl, [rdi]', 'mov bh, 3', 'mov sil, 4', 'mov r9b, 5', 'mov dx, 6', 'mov r10w, 7', 'mov eax, 8'];
    const { text } = await traced(strlenFile(folder, 'narrow.s', ...body, 'ret'), ['x']);
    expect(text()).toMatch(/ cl = 'x'.* bh = 3\n.* sil = 4\n.* r9b = 5\n.* dx = 6\n.* r10w = 7\n.* rax = 8\n/s);
  });

  it('counts buffers that overlap from the one that holds both', async () => {
    const { text } = await traced('memmove/movsb', ['at:s+2', 'ABCDEFGHIJ', '5']);
    expect(text()).toContain('rdi = d = s+2');
    expect(text()).toMatch(/loads s\[0\.\.5\) +stores s\[2\.\.7\)/);
  });

  it('folds a long loop to its first rounds and its last, and accounts for every step', async () => {
    const { recording, text, lines } = await traced('strlen/byte', ['fill:500:61']);
    const stretches = foldLoops(recording.steps);
    expect(stretches.map(({ start }) => start)).toEqual([0, ...stretches.slice(0, -1).map(({ end }) => end)]);
    expect(stretches.at(-1).end).toBe(recording.steps.length);
    expect(text()).toMatch(/498 more rounds of the loop.*\n.*loads s\[2\.\.500\), rax = 499/);
    expect(text()).toContain('loads s[500]');
    expect(lines().length).toBeLessThan(50);
    expect(text(false).match(/loads s\[\d+]/g)).toHaveLength(501);
  });

  it('never folds away the first wrong access', async () => {
    const body = ['xor eax, eax', '1: mov cl, [rdi + rax]', 'inc eax', 'cmp eax, 90', 'jne 1b', 'mov eax, 40', 'ret'];
    const { text } = await traced(strlenFile(folder, 'far.s', ...body), ['fill:40:61'], { reads: 'exact' });
    expect(text()).toMatch(/loads s\[41].*\s+✗ over-read/);
  });

  it.each([
    ['loop', ['1: inc rax', 'jmp 1b'], 'no-return'],
    ['recursion', ['call strlen'], 'overflows the stack'],
  ])('stays short for an endless %s', async (name, body, finding) => {
    const { lines, text } = await traced(strlenFile(folder, `${name}.s`, ...body), ['hi']);
    expect(lines().length).toBeLessThan(60);
    expect(text()).toContain('The trace stops after 20,000 steps');
    expect(text()).toContain(finding);
  });

  it.each([
    ['memmove/avx2', ['_', 'fill:700:61', '700'], {}],
    ['memchr/avx2', ['a rather long line of text, to be cut short', 'x', '43'], { abi: 'cdecl', guard: ['end'] }],
    ['wcpncpy/sse2', ['_', 'wide', '9'], {}],
    ['mtf/pshufb', ['fill:256:6162', '200'], {}],
  ])('fits 80 columns, and says the same without colour: %s', async (routine, values, options) => {
    const { lines, text, report, recording } = await traced(routine, values, options);
    expect(widest(lines())).toBeLessThanOrEqual(80);
    const coloured = traceText(report, recording, COLOURED).join('\n');
    expect(coloured.replace(/\p{Cc}\[\d+m/gu, '')).toBe(text());
  });

  it('escapes controls in the name of a file', async () => {
    const { text } = await traced(strlenFile(folder, 'a\x1b[2Jb.s', 'xor eax, eax', 'ret'), ['']);
    expect(text()).toContain('a\\x1b[2Jb.s:');
    expect(text()).not.toContain('\x1b');
  });
});

describe('stepping by key', () => {
  it('shows the same screen on the way back as on the way forward, within the terminal', async () => {
    const { report, recording } = await traced('memmove/avx2', ['at:s+3', 'fill:300:616263', '290']);
    const screen = new StepScreen(report, recording, PLAIN);
    const positions = Array.from({ length: recording.steps.length + 1 }, (_, index) => index);
    const forward = positions.map((done) => screen.lines(done, 24));
    expect(positions.toReversed().map((done) => screen.lines(done, 24))).toEqual(forward.toReversed());
    for (const [done, lines] of forward.entries()) {
      expect([lines.length, widest(lines)]).toEqual([24, 80]);
      if (done > 0) expect(lines.join('\n')).toContain(recording.steps[done - 1].site.instruction);
    }
    expect(forward.at(-1).join('\n')).toContain('✓ this call passes');
    expect(screen.lines(9, 3)).toHaveLength(3);
  });

  it('moves within the recording, and quits on q or Ctrl-C', () => {
    const from5 = (key) => positionAfter(key, 5, 12);
    const names = ['right', 'left', 'pagedown', 'pageup', 'home', 'end', 'x', 'q'];
    expect(names.map((name) => from5({ name }))).toEqual([6, 4, 12, 0, 0, 12, 5, undefined]);
    expect([from5({ name: 'g', shift: true }), from5({ name: 'c', ctrl: true })]).toEqual([12, undefined]);
  });
});
