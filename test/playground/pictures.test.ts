import { describe, expect, it } from 'vitest';
import { parseCase } from '../../src/arguments/parse-case.ts';
import { observe } from '../../src/harness/observe.ts';
import { loadSubject } from '../../src/load/subjects.ts';
import { clustersOf, rowsOf, spanOf } from '../../src/playground/memory-rows.ts';
import { gapAfter, withGap, withOneEntryEach } from '../../src/playground/placing.ts';
import { effectOf, forPage } from '../../src/playground/ui/words.ts';
import { recordTrace } from '../../src/trace/record.ts';
import { stateAt } from '../../src/trace/replay.ts';

it('moves one buffer with the slider, and leaves the other where it was', () => {
  expect(withGap({ align: ['3'], after: ['a=hex:00'] }, [['a'], ['b']], 'a', 5)).toEqual({
    align: ['b=3'],
    guard: ['a=end-5'],
    after: ['a=hex:00'],
  });
  expect(withGap({ at: ['s=0x5000'] }, [['s']], 's', 0)).toEqual({ guard: ['s=end'] });
});

it.each([
  ['at:s+2', 'ABCDEFGHIJ', '8'],
  ['ABCDEFGHIJ', 'at:d+2', '8'],
])('slides overlapping buffers as one: %s, %s', async (...values) => {
  const subject = await loadSubject('memmove/byte', {});
  const group = values[0].startsWith('at:') ? ['s', 'd'] : ['d', 's'];
  const buffersAt = (placement) => observe(subject, parseCase(subject, values, placement)).buffers;
  const given = withOneEntryEach({ guard: [`${group[0]}=end`, `${group[1]}=end-20`] }, [group]);
  // The second buffer lies two bytes into a further page.
  const { last, gap } = gapAfter(group, buffersAt(given));
  expect([last, gap]).toEqual([group[1], 4094]);
  const moved = buffersAt(withGap(given, [group], last, 0));
  expect(gapAfter(group, moved).gap).toBe(0);
  expect(Math.max(...moved.map(({ address, extent }) => address + extent))).toBe(
    Math.max(...moved.map(({ high }) => high)),
  );
});

it('counts a load from the source of an overlapping move, and a store from the destination', async () => {
  const subject = await loadSubject('memmove/byte', {});
  const { steps, observation } = recordTrace(subject, parseCase(subject, ['at:s+1', 'ABC', '3']));
  const moves = steps.flatMap((step) => /^(load|store)s 1 byte at (.*)/.exec(effectOf(step, observation))?.[2] ?? []);
  expect(moves).toEqual(['s+2', 'd+2', 's+1', 'd+1', 's', 'd']);
});

it.each([
  ['name it with --as FUNCTION', 'name it with the Function setting'],
  ['--as strlem: no contract has that name', 'the Function setting "strlem": no contract has that name'],
  ['but --abi cdecl is for 32-bit', 'but the ABI setting "cdecl" is for 32-bit'],
  ['check that --abi is right', 'check that the ABI setting is right'],
  ['so --reads page accepts it', 'so the Reads setting "page" accepts it'],
  ['say so with --arguments', 'say so with the Arguments setting'],
  ['use --assembler system to compile it', 'use --assembler system on the command line to compile it'],
  ['strlen("--as") and x--y', 'strlen("--as") and x--y'],
])('names controls rather than options: %s', (message, shown) => expect(forPage(message)).toBe(shown));

describe('the picture of memory', () => {
  const GROUNDS = { mapped: '.', guard: '/', ungiven: '?' };
  const SIGNS = { read: 'r', 'over-read': '!', written: 'w', fault: 'X' };

  async function pictures(routine, values, placement) {
    const subject = await loadSubject(routine, {});
    const recording = recordTrace(subject, parseCase(subject, values, placement));
    const { steps } = recording;
    const { buffers } = stateAt(recording, steps.length);
    return clustersOf(buffers).map((cluster) => {
      const span = spanOf(
        cluster,
        steps.flatMap((step) => step.accesses),
      );
      return rowsOf(span, span[0], buffers, steps.at(-1).accesses).map(({ bytes, kind }) =>
        bytes.map(({ use, isInside }) => SIGNS[use] ?? (isInside ? 'o' : GROUNDS[kind])).join(''),
      );
    });
  }

  it('tells an over-read from a refused load, which reads nothing', async () => {
    const [rows] = await pictures('pitfalls/strlen-unaligned', ['hi'], { guard: ['end-2'] });
    expect(rows.slice(-2)).toEqual(['...........ooo..', 'XXXXXXXXXXX/////']);
    const [passing] = await pictures('pitfalls/strlen-unaligned', ['hi'], { guard: ['end-13'] });
    expect(passing.at(-2)).toBe('rrr!!!!!!!!!!!!!');
  });

  it('shows the guard page before a buffer that starts a page', async () => {
    expect(await pictures('strlen/byte', ['hi'], { guard: ['start'] })).toEqual([
      ['////////////////', 'rrr.............'],
    ]);
  });

  it('does not call the page that an empty buffer ends a guard page', async () => {
    expect(await pictures('pitfalls/memchr-zero-length', ['', 'x', '0'], { guard: ['end'] })).toEqual([
      ['????????????????', 'X///////////////'],
    ]);
  });

  it('draws overlapping buffers as one', async () => {
    expect(await pictures('memmove/byte', ['at:s+2', 'ABCDEFGHIJ', '5'])).toEqual([['rrwwwww.........']]);
  });

  it('blames a stray store only for the bytes outside the buffer', async () => {
    const [[row]] = await pictures('pitfalls/memset-tail-rewrite', ['_', 'a', '3']);
    expect(row).toBe('rrrXXXXX........');
  });

  it('keeps a long buffer to a few rows, with its end among them', async () => {
    const [rows] = await pictures('strlen/sse2', ['fill:1000'], { guard: ['end'] });
    expect([rows.length, rows.at(-1)]).toEqual([8, '////////////////']);
  });
});
