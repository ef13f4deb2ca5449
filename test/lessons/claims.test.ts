/** What each lesson's words say, held against what its runs show. */

import { execFileSync } from 'node:child_process';
import { describe, expect, it } from 'vitest';
import { wordsOf } from '../../src/lessons/call.ts';
import { exercisePath, isExerciseFile } from '../../src/lessons/lesson.ts';
import { LESSONS } from '../../src/lessons/lessons.ts';
import { playLesson } from '../../src/lessons/play.ts';
import { PACKAGE_SHELF } from '../../src/lessons/shelf.ts';
import { lessonText, passageText } from '../../src/lessons/text.ts';
import { PLAIN } from '../../src/report/parts/style.ts';
import { traced } from '../trace/support.ts';

const plays = new Map();

function passagesOf(name) {
  if (!plays.has(name))
    plays.set(
      name,
      playLesson(
        LESSONS.find((each) => each.name === name),
        PACKAGE_SHELF,
      ),
    );
  return plays.get(name);
}

async function played(name) {
  const passages = await passagesOf(name);
  const ofKind = (...kinds) => passages.filter(({ kind }) => kinds.includes(kind));
  const cellsOf = (line) => line.trim().split(/ {2,}/);
  const rows = ofKind('bits', 'calls', 'compare').flatMap((each) =>
    passageText(each, PLAIN).map((line) => line.trim()),
  );
  /** The cells of each row with this label. */
  const all = (label) =>
    rows.filter((row) => row.startsWith(`${label}  `)).map((row) => cellsOf(row.slice(label.length)));
  const runs = ofKind('run', 'trace');
  const [{ call }] = ofKind('question');
  return {
    all,
    row: (label) => all(label)[0],
    counts: (label, table = 0) => all(label)[table].map((cell) => Number(cell.replace(',', ''))),
    verdicts: runs.map(({ report }) => report.verdict),
    runs: runs.map((each) => passageText(each, PLAIN).join('\n')),
    code: ofKind('code').map(({ lines }) => lines.join('\n')),
    question: (values = call.arguments, placement = call.placement) =>
      traced(isExerciseFile(call.routine) ? exercisePath(call.routine) : call.routine, values, placement),
  };
}

const PASS = '✓ pass';
const WRONG = '✗ wrong-result';
const FAULT = '✗ read-fault';

describe('the lessons', () => {
  it('bithack: the exact test flags the terminator alone, and the cheap one the é too', async () => {
    const { all, row, counts, code, question } = await played('bithack');
    expect(code.map((text) => [/\bnot /.test(text), /\bbsf /.test(text)])).toEqual([
      [true, true],
      [false, true],
    ]);
    const flagged = all('that & 0x8080…').map(([bits]) =>
      bits
        .split(' ')
        .map((byte) => byte[0])
        .join(''),
    );
    expect(flagged).toEqual(['000001', '000111']);
    expect((await traced('strlen/bithack', ['café'])).text()).toMatch(/bsf rcx, rcx +rcx = 47 /);
    expect(row('cheap test, "cafe"')).toEqual(['4', '4', PASS]);
    expect(row('cheap test, "café"')).toEqual(['3', '5', WRONG]);
    expect(row('cheap test and a second look, "café"')).toEqual(['5', '5', PASS]);
    const [exact] = counts('exact test, ASCII');
    expect(counts('exact test, all é')).toEqual([exact]);
    expect(counts('second look, ASCII')[0]).toBeLessThan(exact);
    expect(counts('second look, all é')[0]).toBeGreaterThan(exact);
    expect((await question()).text()).toMatch(/and rcx, r9 +rcx = 0x80800000.*result +2 /s);
  });

  it('simd: bit 12 gives the length, and bytes win only on the shortest strings', async () => {
    const { runs, counts, question } = await played('simd');
    expect(runs[0]).toMatch(/rdx = 0x1000\n.*rcx = 0 .*bsf eax, edx +rax = 12 /s);
    const table = ['byte', 'bithack', 'sse2', 'avx2'].map((variant) => counts(`strlen/${variant}`));
    const column = (index) => table.map((cells) => cells.at(index));
    expect(Math.min(...column(0))).toBe(column(0)[0]);
    expect(column(-1)).toEqual(column(-1).toSorted((a, b) => b - a));
    expect((await question()).text()).toMatch(/rdx = 0x41f\n.*shr edx, cl +rdx = 32 /s);
  });

  it('page-boundary: only the unaligned load faults, and the exact policy objects to both', async () => {
    const { verdicts, runs, row, question } = await played('page-boundary');
    expect(verdicts).toEqual(['pass', 'fail', 'pass']);
    expect([runs[0].includes('r!'), runs[1].includes(FAULT), runs[2].includes('r!')]).toEqual([true, true, true]);
    const under = (load) => ['page', 'aligned', 'exact'].flatMap((policy) => row(`${load} load, ${policy} reads`));
    expect(under('unaligned')).toEqual([PASS, '✗ over-read', '✗ over-read']);
    expect(under('aligned')).toEqual([PASS, PASS, '✗ over-read']);
    expect((await question()).report.verdict).toBe('fail');
    expect((await question(['hi'], { guard: ['end-13'] })).report.verdict).toBe('pass');
    expect((await question(['fill:15:61'], { guard: ['end'] })).report.verdict).toBe('pass');
  });

  it('overlap: each direction corrupts one move, and the test for d = s breaks even where it says', async () => {
    const { row, counts, question } = await played('overlap');
    const ways = (move) => ['forward', 'backward', 'memmove'].map((way) => row(`${move}, ${way}`).join(' '));
    expect(ways('ABCDE up by 2')).toEqual([`"ABABABAHIJ" ${WRONG}`, `"ABABCDEHIJ" ${PASS}`, `"ABABCDEHIJ" ${PASS}`]);
    expect(ways('CDEFG down by 2')).toEqual([`"CDEFGFGHIJ" ${PASS}`, `"GFGFGFGHIJ" ${WRONG}`, `"CDEFGFGHIJ" ${PASS}`]);
    const extra = (table) =>
      counts('memmove/early-return', table).map((count, at) => count - counts('memmove/sse2', table)[at]);
    expect(extra(0)).toEqual([3, 3, 3, 3]);
    const breakEven = extra(1).map((saved) => 3 / (3 - saved));
    expect(counts('length')).toEqual([1, 16, 256, 4096]);
    expect(breakEven[1]).toBeCloseTo(1 / 3);
    expect(breakEven[3]).toBeLessThan(1 / 100);
    expect(
      (await question())
        .text()
        .match(/(loads|stores)(?= s\[)/g)
        .join(),
    ).toMatch(/^(loads,)+stores(,stores)*$/);
  });

  it('zero-length: an early load faults only at the end of a page', async () => {
    const { runs, row, question } = await played('zero-length');
    expect(runs[0]).toContain(FAULT);
    expect(row('load first, in the middle of a page')).toEqual(['NULL', '1', PASS]);
    expect(row('load first, at the end of a page')).toEqual(['none', '0', FAULT]);
    expect(row('test n first, at the end of a page')).toEqual(['NULL', '0', PASS]);
    for (const s of ['', 'NULL']) expect((await question([s, 'x', '0'])).text()).not.toMatch(/loads s|✗/);
  });

  it('compare: a zero stops only strncmp, and signed bytes and whole words misorder', async () => {
    const { runs, row, question } = await played('compare');
    expect(row('strncmp("123\\0 12", "123\\0 34", 7)')).toEqual(['0', '8']);
    expect(Number(row('memcmp("123\\0 12", "123\\0 34", 7)')[0])).toBeLessThan(0);
    expect(row('strcmp("é", "z") with movzx')).toEqual([`${195 - 0x7a}`, 'a positive value', PASS]);
    expect(row('strcmp("é", "z") with movsx')).toEqual([`${-61 - 0x7a}`, 'a positive value', WRONG]);
    expect(runs[0]).toContain('rax = 0x5f5f5f5f5f5f7a61');
    expect(row('words as numbers')).toEqual(['1', 'a negative value', WRONG]);
    expect(row('first byte that differs')[2]).toBe(PASS);
    expect((await question()).report.verdict).toBe('pass');
  });

  it('mismatch: the flipped mask gives the index, and the unrolled loop reads too far', async () => {
    const { runs, row, code, question } = await played('mismatch');
    expect(code[0].match(/movzx/g)).toHaveLength(4);
    expect(runs[0]).toMatch(/rcx = 0xefff\n.*bsf ecx, ecx +rcx = 12 /s);
    expect(row('byte loop, 5 equal bytes each')).toEqual(['5', '10', PASS]);
    expect(row('unrolled, in the middle of a page')).toEqual(['5', '12', PASS]);
    expect(row('unrolled, at the end of a page')[2]).toBe(FAULT);
    expect((await question()).text()).toMatch(/loads a\[0\.\.16\).*loads a\[4\.\.20\).*result +18 /s);
  });

  it('strnlen: s + n wraps, and strlen runs off an array with no terminator', async () => {
    const { runs, verdicts, row, question } = await played('strnlen');
    expect(verdicts).toEqual(['fail', 'fail']);
    expect(runs[0]).toMatch(/rsi = s-1 .*rax = 0 /s);
    expect(runs[1]).toContain('read-fault');
    expect(row('strnlen/byte, "hello" and a zero, n = SIZE_MAX')).toEqual(['5', '6', PASS]);
    expect(row('strnlen/byte, "hello" and no zero, n = 5')).toEqual(['5', '5', PASS]);
    expect((await question()).report.verdict).toBe('pass');
  });

  it('copy-chain: each returns what it says, and scanning again is quadratic', async () => {
    const { row, counts, question } = await played('copy-chain');
    const fitting = ['strcpy(d, "ice")', 'stpcpy(d, "ice")', 'memccpy(d, "ice", 0, 8)', 'stpecpy(d, "ice", d+8)'];
    expect(fitting.map((label) => row(label)[0])).toEqual(['d', 'd+3', 'd+4', 'd+3']);
    expect(counts('p = stpcpy(p, piece)')[0]).toBe(16 * 9);
    expect(counts('strlen, then strcpy, as strcat does')[0]).toBe(16 * 9 + (8 * 16 * 15) / 2 + 16);
    expect(row('memccpy(d, "ice-cream", 0, 8)')).toEqual(['NULL', '"ice-crea"']);
    expect(row('stpecpy(d, "ice-cream", d+8)')).toEqual(['d+8', '"ice-cre\\0"']);
    expect(row('stpecpy(d, "cone", d)')).toEqual(['d', '"........"']);
    expect((await question()).text(false).match(/stores d\[4]/g)).toHaveLength(2);
  });

  it('bounds-checked: a violation wipes d, unless dmax itself is wrong', async () => {
    const { row, question } = await played('bounds-checked');
    const [error, wiped] = [expect.stringMatching(/^[1-9]/), '\\0'.repeat(8)];
    expect([row('5 bytes'), row('8 bytes')]).toEqual([
      ['0', '"ABCDE..."'],
      ['0', '"ABCDEFGH"'],
    ]);
    for (const label of ['9 bytes', 's is NULL', 'n is -1']) expect(row(label)).toEqual([error, `"${wiped}"`]);
    expect(row('dmax is -1')).toEqual([error, '"........"']);
    expect([row('memcpy_s'), row('memmove_s')]).toEqual([
      [error, `"AB${wiped}"`],
      ['0', '"ABABCDEHIJ"'],
    ]);
    expect((await question()).recording.observation.result).toBe(0);
    expect((await question(['at:s+4', '5', 'ABCDEFGHIJ', '5'])).recording.observation.result).not.toBe(0);
  });

  it('move-to-front: forward smears, and one shuffle serves every index below 16', async () => {
    const { runs, row, counts, question } = await played('move-to-front');
    expect(row('the move, forward')).toEqual(['"AAAAAAGHIJKLMNOP"']);
    expect(row('the move, backward')).toEqual(['"AABCDEGHIJKLMNOP"']);
    expect(row('the move, and F put in front')).toEqual(['"FABCDEGHIJKLMNOP…"']);
    expect(runs[0]).toMatch(/xmm1 +ff 00 01 02 03 04 06 07/);
    const small = counts('mtf/pshufb').filter((_, column) => counts('index')[column] < 16);
    expect([small.length, new Set(small).size]).toEqual([5, 1]);
    expect((await question()).text()).toContain('call fp_memmove_sse2');
  });

  it('caller: right copies fail for rbx and the direction flag, and a stand-in spoils rdx', async () => {
    const { row, runs, verdicts, question } = await played('caller');
    const HARM = '✗ abi-violation';
    expect([row('counts in rbx'), row('uses scratch registers')]).toEqual([
      ['"abc"', HARM],
      ['"abc"', PASS],
    ]);
    expect([row('std and no cld'), row('std, then cld')]).toEqual([
      ['"ABABCDEHIJ"', HARM],
      ['"ABABCDEHIJ"', PASS],
    ]);
    expect(runs[0]).toMatch(/rax = d\s+junk in the scratch registers.*add rax, rdx +rax = 0x\w{16}/s);
    expect(verdicts).toEqual(['fail']);
    expect((await question()).text()).toMatch(/push rax .*rsp = stack-8\n.*call fp_memmove/s);
  });

  it('proof: two words share a checksum, and so compare equal', async () => {
    const { row, runs, question } = await played('proof');
    expect(runs[0]).toMatch(/rax = (0x\w+).*rcx = \1\b.*not taken/s);
    expect(row('cavefire, cavefirm')[2]).toBe(PASS);
    expect(row('cavefire, golfdata')).toEqual(['0', 'a negative value', WRONG]);
    expect((await question()).report.verdict).toBe('pass');
  });

  it('every-length: a round keeps the invariant, until a narrow counter wraps', async () => {
    const { row, runs, question } = await played('every-length');
    expect(runs[0]).toMatch(/inc rax +rax = 0.*loads s\[0].*taken/s);
    expect([row('255 letters'), row('256 letters')]).toEqual([
      ['255', '255', PASS],
      ['0', '256', WRONG],
    ]);
    expect((await question()).recording.observation.result).toBe(1);
  });

  it('all-zero: one stray byte spoils two pairs, and everything is loaded twice', async () => {
    const { runs, row, counts, code, question } = await played('all-zero');
    expect(code[1]).toMatch(/rdi \+ 1.*call +fp_memcmp_sse2/s);
    expect(runs[0].split('\n').at(-1).split(/ +/).slice(-16).join('')).toBe('1111111100111111');
    const cases = ['32 zeros', '31 zeros and a 1', '32 sevens: all equal, but not zero', 'no bytes'];
    expect(cases.map((label) => row(label)[0])).toEqual(['1', '0', '0', '1']);
    const [byte, self, sse2] = ['byte', 'self', 'sse2'].map((variant) => counts(`memeqzero/${variant}`).at(-1));
    expect(self / sse2).toBeCloseTo(2, 1);
    expect(self).toBeLessThan(byte / 4);
    expect((await question()).text()).toContain('por xmm0, xmm1');
  });
});

it.each(LESSONS)('$name fits 80 columns, and its commands mean its calls to a shell', async (lesson) => {
  const passages = await passagesOf(lesson.name);
  const lines = lessonText(lesson, passages, PLAIN);
  expect(lines.filter((line) => line.length > 80)).toEqual([]);
  const commands = lines.join('\n').match(/(?<=^\$ )fencepost (run|trace)(.*\\\n)*.*/gm);
  const script = ['fencepost() { shift; printf "%s|" "$@"; echo; }', ...commands].join('\n');
  const calls = passages.filter(({ kind }) => kind !== 'bits').flatMap(({ call }) => call ?? []);
  expect(execFileSync('sh', ['-c', script], { encoding: 'utf8' })).toBe(
    calls.map((call) => `${wordsOf(call).join('|')}|\n`).join(''),
  );
});
