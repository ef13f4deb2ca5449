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
import { COLUMNS, MapMaker, offsetOfColumn } from '../../src/playground/outcome-map.ts';
import { checkSubject } from '../../src/sweep/conclude.ts';
import { ABIS } from '../../src/x86/conventions.ts';

const withSource = (entry) => ({ ...entry, source: readCatalogueFile(entry.file) });

describe('what an example opens with', () => {
  it('is a valid call, for every function and ABI', () => {
    for (const contract of CONTRACTS.values()) {
      for (const abi of Object.values(ABIS)) {
        for (const { values, placement } of ['', 'ymm0'].map((source) => usualCall(calleeOf(contract, abi), source))) {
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
      const { call = usualCall(subject, '') } = stateOf(withSource(entry));
      expect(kindsIn(observe(subject, parseCase(subject, call.values, call.placement)).outcome)).toContain(
        entry.finding,
      );
    },
  );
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
