/** Writes the very cases of a sweep to files that the C programs read. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { copyCase, marksOf, scalarAt } from '../../src/contracts/case.ts';
import { withHarness } from '../../src/harness/harness.ts';
import { MAX_BUFFER_SIZE } from '../../src/harness/memory/addresses.ts';
import type { Subject } from '../../src/harness/subject.ts';
import { checkSubject } from '../../src/sweep/conclude.ts';
import type { Depth } from '../../src/sweep/plan/plan.ts';

const MB = 1 << 20;
/** As in the harness: most buffers take one copy. */
const LEAST_SPAN = 320;

/** The few calls with patterned buffers are `leftOut`, which favours the C programs. */
export function writeCases(subject: Subject, depth: Depth, folder: string): { files: string[]; leftOut: number } {
  let leftOut = 0;
  const words: number[] = [];
  const patterns: number[] = [];
  const stored = new Map<Uint8Array, { offset: number; span: number }>();
  const store = (bytes: Uint8Array) => {
    const place = { offset: patterns.length, span: Math.ceil(LEAST_SPAN / bytes.length) * bytes.length };
    for (let at = 0; at < place.span + bytes.length; at++) patterns.push(bytes[at % bytes.length]);
    stored.set(bytes, place);
    return place;
  };
  const { returns } = subject.contract;
  withHarness(subject, ({ expectation }) =>
    checkSubject(subject, {
      depth,
      onCase(call) {
        if (call.buffers.some(({ size }) => size > MAX_BUFFER_SIZE)) return void leftOut++;
        expectation.form(copyCase(call));
        const expected =
          returns === 'pointer' ? -1 : returns === 'sign' ? Math.sign(expectation.result) : expectation.result;
        words.push(
          call.buffers.length,
          call.scalars.length > 0 ? scalarAt(call, 0) : 0,
          Number(returns === 'sign'),
          expected,
        );
        const [first] = call.buffers;
        for (const content of call.buffers) {
          const { address, size, pattern, phase, before, after } = content;
          const { offset, span } = stored.get(pattern.bytes) ?? store(pattern.bytes);
          const isNear = Math.abs(address - first.address) < 24 * MB;
          const start = isNear
            ? 32 * MB + (first.address % 4096) + address - first.address
            : 96 * MB + (address % 4096);
          // Marks outside a buffer could land in a neighbour, which the harness paints afterwards.
          const marks = marksOf(content).filter(([at]) => (at >= 0 && at < size) || call.buffers.length === 1);
          words.push(
            address === 0 ? -1 : start,
            size,
            offset + phase,
            span,
            before,
            after,
            marks.length,
            ...marks.flat(),
          );
        }
      },
    }),
  );
  const contents = { patterns: Uint8Array.from(patterns), cases: Int32Array.from(words) };
  for (const [name, content] of Object.entries(contents)) writeFileSync(join(folder, name), content);
  return { files: Object.keys(contents).map((name) => join(folder, name)), leftOut };
}
