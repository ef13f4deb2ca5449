import { describe, expect, it } from 'vitest';
import { parseCase } from '../../src/arguments/parse-case.ts';
import { CONTRACTS } from '../../src/contracts/known.ts';
import { kindsIn, READ_FAULT } from '../../src/harness/kinds.ts';
import { observe } from '../../src/harness/observe.ts';
import { calleeOf } from '../../src/harness/subject.ts';
import { listCatalogue, listPitfalls, readCatalogueFile } from '../../src/load/catalogue/files.ts';
import { routinesFromSource } from '../../src/load/from-source.ts';
import { loadSubject } from '../../src/load/subjects.ts';
import { FIRST_EXAMPLE, stateOf, usualCall } from '../../src/playground/examples.ts';
import { withGap } from '../../src/playground/gap.ts';
import { clustersOf, rowsOf, spanOf } from '../../src/playground/memory-rows.ts';
import { COLUMNS, MapMaker, offsetOfColumn } from '../../src/playground/outcome-map.ts';
import { checkSubject } from '../../src/sweep/conclude.ts';
import { recordTrace } from '../../src/teaching/trace/record.ts';
import { stateAt } from '../../src/teaching/trace/replay.ts';
import { ABIS } from '../../src/x86/conventions.ts';

const withSource = (entry) => ({ ...entry, source: readCatalogueFile(entry.file) });

describe('what an example opens with', () => {
  it('is a valid call, for every function and ABI', () => {
    for (const contract of CONTRACTS.values()) {
      for (const abi of Object.values(ABIS)) {
        for (const { values, placement } of ['', 'ymm0'].map((source) => usualCall(contract, source))) {
          expect(() => parseCase(calleeOf(contract, abi), values, placement), contract.name).not.toThrow();
        }
      }
    }
  });

  it('is its own function and ABI, told from the text alone', async () => {
    for (const example of [...listPitfalls(), ...listCatalogue()].map(withSource)) {
      const { source, abi } = stateOf(example).code;
      const routines = await routinesFromSource(source, { functions: [...CONTRACTS.keys()], abi });
      expect([routines[0].function, routines[0].abi], example.file).toEqual([example.function, example.abi]);
    }
  });

  it.each(listPitfalls().filter(({ routine }) => routine !== FIRST_EXAMPLE))(
    'shows $routine failing',
    async (entry) => {
      const subject = await loadSubject(entry.routine, {});
      const { call = usualCall(subject.contract, '') } = stateOf(withSource(entry));
      expect(kindsIn(observe(subject, parseCase(subject, call.values, call.placement)).outcome)).toContain(
        entry.finding,
      );
    },
  );
});

it('moves one buffer with the slider, and leaves the other where it was', () => {
  expect(withGap({ align: ['3'], after: ['a=hex:00'] }, ['a', 'b'], 'a', 5)).toEqual({
    align: ['b=3'],
    guard: ['a=end-5'],
    after: ['a=hex:00'],
  });
  expect(withGap({ at: ['s=0x5000'] }, ['s'], 's', 0)).toEqual({ guard: ['s=end'] });
});

it('maps exactly the places where unaligned 16-byte loads run off the page', async () => {
  const subject = await loadSubject('pitfalls/strlen-unaligned', {});
  const maker = new MapMaker(subject);
  checkSubject(subject, { onCase: (call, outcome) => maker.add(call, outcome) });
  const cells = maker.maps[0].cells.flatMap((cell, at) => ({
    ...cell,
    size: Math.floor(at / COLUMNS),
    offset: offsetOfColumn(at % COLUMNS, 1),
  }));
  for (const { size, offset, outcome, call } of cells) {
    const faults = offset + size <= 4096 && offset + 16 * Math.ceil(size / 16) > 4096;
    const [buffer] = call.buffers;
    expect([buffer.size, buffer.address % 4096, outcome]).toEqual([size, offset, faults ? READ_FAULT : 0]);
  }
  expect(cells.filter(({ outcome }) => outcome)).toHaveLength(240);
});

describe('the picture of memory', () => {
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
      return rowsOf(span, span[0], buffers, steps.at(-1).accesses).map(({ bytes, isGuard }) =>
        bytes.map(({ use, isInside }) => SIGNS[use] ?? (isInside ? 'o' : isGuard ? '/' : '.')).join(''),
      );
    });
  }

  it('tells an over-read from a fault', async () => {
    const [rows] = await pictures('pitfalls/strlen-unaligned', ['hi'], { guard: ['end-2'] });
    expect(rows.slice(-2)).toEqual(['...........rrr!!', 'XXXXXXXXXXX/////']);
  });

  it('shows the guard page before a buffer that starts a page', async () => {
    expect(await pictures('strlen/byte', ['hi'], { guard: ['start'] })).toEqual([
      ['////////////////', 'rrr.............'],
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
