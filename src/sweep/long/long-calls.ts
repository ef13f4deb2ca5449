/**
 * A few long calls, chosen so that a count which wraps is sure to show. Each is drawn as a short case, with its match
 * or difference near one end, and is then stretched in the middle.
 */
import { type Case, FILLER, marksOf, repeatedByte, setMarks } from '../../contracts/case.ts';
import { NONE } from '../../contracts/strategies/outline.ts';
import type { Strategy } from '../../contracts/strategies/strategy.ts';
import { homeIn, INSIDE_PAGE } from '../../harness/memory/huge.ts';
import type { Callee } from '../../harness/subject.ts';
import type { Random } from '../../random.ts';
import type { Family } from '../plan/families.ts';
import type { LongCall, Shape, Stretch } from '../plan/shape.ts';

/** In units: the short case's least length, and where it is stretched. */
const BASE = 1024;
const MIDDLE = 512;

/** In bytes. A 16-bit count wraps at these, as it counts bytes, words, or vectors of up to 64 bytes. */
export const WRAPS = [16, 17, 18, 19, 20, 21, 22].map((power) => 2 ** power);
/** The same for blocks of up to 512 bytes. The second serves where the first cannot be had. */
export const BLOCK_WRAP = { huge: 2 ** 25, inHeap: 2 ** 24 };
/** A signed and an unsigned 32-bit count wrap at these. No object in a 32-bit process is so large. */
export const WIDE_WRAPS = [2 ** 31, 2 ** 32];

function callsFor({ contract }: Callee, { target, other, multiplies }: Strategy, size: number): LongCall[] {
  const when = (holds: boolean, ...calls: LongCall[]): LongCall[] => (holds ? calls : []);
  const seeks = target === 'match' || target === 'difference';
  const mayOverlap = contract.overlap === 'any';
  // The dearest calls leave out what another one shows too: each of these runs the whole length.
  const isCheap = size <= 2 ** 20;
  return [
    ...when(isCheap || !mayOverlap, 'late'),
    ...when(target !== 'nothing', 'early'),
    ...when(target !== 'nothing' && (isCheap || size > BLOCK_WRAP.huge), 'nowhere'),
    ...when(seeks, 'everywhere'),
    ...when(other !== NONE && !multiplies, 'other'),
    ...when(mayOverlap, 'above', 'below'),
    ...when(mayOverlap && isCheap, 'just above', 'just below'),
  ];
}

function fillLong(shape: Shape, stretch: Stretch, random: Random): void {
  const { call } = stretch;
  shape.stretch = stretch;
  shape.plain = shape.exact = true;
  shape.dense = call === 'everywhere';
  // With every unit a match, the count comes to exactly zero.
  const length = BASE + (shape.dense ? 0 : 512 + random.below(256));
  shape.length = shape.position = call === 'other' ? random.below(300) : length;
  if (call === 'other') shape.otherLength = length;
  if (call === 'late') shape.position -= 3 + random.below(128);
  if (call === 'early' || shape.dense) shape.position = random.below(32);
}

/** One family, of one case, for each call that goes beyond `size` bytes. */
export function familiesBeyond(callee: Callee, strategy: Strategy, size: number, isGlance = false): Family[] {
  return strategy.ways.flatMap((drawing, way) =>
    callsFor(callee, drawing, size).map((call) => ({
      cells: 1,
      count: 1,
      isStretched: true,
      length: size / callee.unit,
      fill(shape, _, random) {
        shape.way = way;
        fillLong(shape, { call, size, isGlance }, random);
      },
    })),
  );
}

/** In units, from the second buffer to the first; zero if they lie apart. */
function distanceFor({ call, size }: Stretch, unit: number, period: number, random: Random): number {
  const sign = call.endsWith('above') ? 1 : call.endsWith('below') ? -1 : 0;
  const distance = (call.startsWith('just') ? 0 : size / unit) + 1 + random.below(200);
  // At a whole number of the background's periods, a copy in the wrong direction would come out right.
  return sign * (distance % period === 0 ? distance + 1 : distance);
}

/** The long call that a short case stands for. It is plain from the start, since shrinking it would take too long. */
export function stretched(
  { unit, abi }: Callee,
  strategy: Strategy,
  short: Case,
  stretch: Stretch,
  random: Random,
): Case {
  const call = strategy.stretch(short, unit, MIDDLE, stretch.size / unit - BASE, stretch.call === 'other');
  const { buffers } = call;
  call.junk = 0;
  for (const [index, content] of buffers.entries()) {
    const offset = random.oneIn(2) ? INSIDE_PAGE + (random.below(64) & -unit) : -content.size;
    content.address = homeIn(call, index, abi.bits) + (stretch.call === 'everywhere' ? INSIDE_PAGE : offset);
    content.before = content.after = repeatedByte(FILLER, unit);
    setMarks(
      content,
      marksOf(content).filter(([at]) => at >= 0 && at < content.size),
    );
  }
  const distance = distanceFor(stretch, unit, buffers[strategy.main].pattern.bytes.length / unit, random) * unit;
  if (distance !== 0 && strategy.main === 0) buffers[1].address = buffers[0].address - distance;
  else if (distance !== 0) buffers[0].address = buffers[1].address + distance;
  return call;
}
