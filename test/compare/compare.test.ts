import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { parseCase } from '../../src/arguments/parse-case.ts';
import { typicalArguments } from '../../src/arguments/typical.ts';
import { parseLengths } from '../../src/compare/lengths.ts';
import { measure } from '../../src/compare/measure.ts';
import { strategyOf } from '../../src/contracts/strategies/choose.ts';
import { observe, TOUCHED } from '../../src/harness/observe.ts';
import { catalogueFiles } from '../../src/load/catalogue/files.ts';
import { loadSubject } from '../../src/load/subjects.ts';
import { compareText } from '../../src/report/compare/compare-text.ts';
import { PLAIN } from '../../src/report/parts/style.ts';
import { fencepost } from '../support/command.ts';
import { scratchFolder } from '../support/system.ts';
import { strlenFile } from '../trace/support.ts';

const folder = scratchFolder();
// 4 + 3 + 4 + 2 + 1 bytes, and three instructions for each byte of the string.
const BYTE_LOOP = ['or rax, -1', '1: inc rax', 'cmp byte ptr [rdi + rax], 0', 'jne 1b', 'ret'];
const mine = strlenFile(folder, 'mine.s', ...BYTE_LOOP);
const measured = async (target, lengths, plan = {}) =>
  measure(await loadSubject(target, {}), { lengths, align: 0, ...plan });

describe('measuring a routine', () => {
  it('gives the counts that its source implies', async () => {
    expect(await measured(mine, [0, 10])).toMatchObject({
      verdict: 'pass',
      codeSize: 14,
      reach: { before: 0, after: 0 },
      counts: [
        { instructions: 5, loads: 2, stores: 0, branches: 0 },
        { instructions: 35, loads: 12, stores: 0, branches: 10 },
      ],
    });
  });

  it('finds the worst over-read at alignments other than the counted one', async () => {
    expect((await measured('strlen/sse2', [15])).reach).toEqual({ before: 15, after: 15 });
  });

  it('makes every function go the whole length', async () => {
    const routines = new Map(catalogueFiles().map((entry) => [entry.function, entry.routine]));
    expect(routines.size).toBeGreaterThan(20);
    for (const routine of routines.values()) {
      const subject = await loadSubject(routine, {});
      const { outcome, buffers } = observe(subject, parseCase(subject, typicalArguments(subject, { length: 50 })));
      const { touched, address, low } = buffers[strategyOf(subject).main];
      // A search may stop once its needle no longer fits.
      const used = touched.subarray(address - low, address - low + 48 * subject.unit);
      expect([routine, outcome, used.every((bits) => bits & (TOUCHED.read | TOUCHED.written))]).toEqual([
        routine,
        0,
        true,
      ]);
      expect((await measured(routine, [0])).verdict).toBe('pass');
    }
  });

  it('gives no counts for a call that fails', async () => {
    const { counts, verdict } = await measured(strlenFile(folder, 'zero.s', 'xor eax, eax', 'ret'), [0, 1]);
    expect([verdict, counts[0].instructions, counts[1]]).toEqual(['fail', 2, null]);
  });
});

describe('the printed comparison', () => {
  it('charts each repetition of a rep instruction', async () => {
    const plan = { lengths: [1000], align: 0 };
    const scasb = measure(await loadSubject('strlen/scasb', {}), plan, false);
    expect(scasb.counts).toMatchObject([{ instructions: 6, repeats: 1000 }]);
    expect(compareText([scasb], plan, 'instructions', PLAIN).join('\n')).toMatch(/strlen\/scasb +1,006 █/);
  });

  it('fits 80 columns however many lengths there are, and says that counts are not cycles', async () => {
    const plan = { lengths: parseLengths('0-20,4000'), align: 0 };
    const long = strlenFile(folder, `${'long'.repeat(12)}.s`, ...BYTE_LOOP);
    const all = [await measured(long, plan.lengths), await measured('strlen/sse2', plan.lengths)];
    const lines = compareText(all, plan, 'loads', PLAIN);
    expect(lines.filter((line) => line.length > 80)).toEqual([]);
    expect(lines.join('\n')).toMatch(
      /Loads at length 4,000\n.* 4,002 █{40}\n.* 252 ██▌\n\nThese are counts, not cycles/,
    );
  });
});

describe('fencepost compare', () => {
  it('puts a file beside the variants', () => {
    const { status, json } = fencepost(['compare', 'strlen', mine, '--lengths', '10', '--json']);
    const variants = catalogueFiles().filter((entry) => entry.function === 'strlen' && entry.abi === 'sysv64');
    expect([status, json().schema]).toEqual([0, 1]);
    expect(json().results.map(({ routine }) => routine)).toEqual([...variants.map(({ routine }) => routine), mine]);
    expect(json().results.at(-1).counts).toEqual([
      { length: 10, instructions: 35, loads: 12, stores: 0, branches: 10, repeats: 0 },
    ]);
  });

  it('flags a routine that faults at a page edge, with a command that shows it', () => {
    const words = ['compare', 'strlen', 'strlen/byte', 'pitfalls/strlen-unaligned', '--lengths', '2', '--json'];
    const { status, json } = fencepost(words);
    expect([status, json().results.map(({ verdict }) => verdict)]).toEqual([1, ['pass', 'fail']]);
    expect(fencepost(json().results[1].findings[0].reproduce).stdout).toContain('read-fault');
  });

  it('shows what a test for equal pointers saves', () => {
    const words = ['compare', 'memmove', 'memmove/sse2', 'memmove/early-return', '--overlap', '0', '--lengths', '512'];
    const [plain, early] = fencepost([...words, '--json'])
      .json()
      .results.map(({ counts }) => counts[0]);
    expect([plain.stores >= 512 / 16, early.stores, early.instructions]).toEqual([true, 0, 4]);
  });

  it("works for a contract of the user's", () => {
    const contract = join(folder, 'contract.mjs');
    const parameters = "[{ name: 's', type: 'string' }]";
    writeFileSync(
      contract,
      `export default { name: 'span', parameters: ${parameters}, returns: 'size', reference: (s) => s.length };`,
    );
    const { results } = fencepost([
      'compare',
      'span',
      mine,
      '--contract',
      contract,
      '--lengths',
      '10',
      '--json',
    ]).json();
    expect(results).toMatchObject([{ verdict: 'pass', counts: [{ instructions: 35 }] }]);
  });

  it.each([
    [['strln'], 'did you mean strlen'],
    [['strlen', '--overlap', '0'], '--overlap is for a function that copies'],
    [['mtf', '--lengths', '256'], 'must be below 256'],
  ])('refuses %j', (words, reason) => {
    expect(fencepost(['compare', ...words])).toMatchObject({ status: 2, stderr: expect.stringContaining(reason) });
  });
});

describe('a list of lengths', () => {
  it('takes numbers and ranges, and sorts them', () => {
    expect(parseLengths('64,2-4,3,0x10')).toEqual([2, 3, 4, 16, 64]);
  });

  it.each(['', '1,,2', '-1', '9-3', '70000', '0-1000', '65500-65536', 'many'])('refuses "%s"', (text) => {
    expect(() => parseLengths(text)).toThrow(expect.objectContaining({ name: 'InputError' }));
  });
});
