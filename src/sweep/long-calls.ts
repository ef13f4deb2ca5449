/**
 * A few long calls, chosen so that a count which wraps is sure to show. Each is drawn as a short case, with its match
 * or difference near one end, and is then stretched in the middle.
 */
import type { Case } from '../contracts/case.ts';
import { NONE } from '../contracts/strategies/outline.ts';
import type { Strategy } from '../contracts/strategies/strategy.ts';
import { homeOf } from '../harness/addresses.ts';
import type { Callee } from '../harness/subject.ts';
import type { Random } from '../random.ts';
import { PAGE } from '../x86/image.ts';
import type { Family } from './families.ts';
import type { Shape, Stretch } from './shape.ts';

/** In units: the short case's least length, and where it is stretched. */
const BASE = 1024;
const MIDDLE = 512;

/** A 16-bit count wraps here, whether it counts bytes, words, or vectors of up to 64 bytes. */
export const WRAPS = [16, 17, 18, 19, 20, 21, 22].map((power) => 2 ** power);

/**
 * The target lies `early`, `late`, `nowhere` or `everywhere`. Or the `other` buffer is the long one. Or the first
 * buffer starts `above` or `below` the second, so that they overlap only beyond the size, or `just` so.
 */
export type LongCall = 'early' | 'late' | 'nowhere' | 'everywhere' | 'other' | `${'' | 'just '}${'above' | 'below'}`;

export function longCallsOf({ contract }: Callee, { target, other, multiplies }: Strategy): LongCall[] {
  const when = (holds: boolean, ...calls: LongCall[]): LongCall[] => (holds ? calls : []);
  return [
    'late',
    ...when(target !== 'nothing', 'early', 'nowhere'),
    ...when(target === 'match' || target === 'difference', 'everywhere'),
    ...when(other !== NONE && !multiplies, 'other'),
    ...when(contract.overlap === 'any', 'above', 'below', 'just above', 'just below'),
  ];
}

function fillLong(shape: Shape, call: LongCall, units: number, random: Random): void {
  const isOther = call === 'other';
  // With every unit a match, the count comes to exactly zero.
  const beyond = call === 'everywhere' ? 0 : 512 + random.below(256);
  shape.plain = shape.exact = true;
  shape.dense = call === 'everywhere';
  shape.length = isOther ? random.below(300) : BASE + beyond;
  if (isOther) shape.otherLength = BASE + beyond;
  shape.position = shape.length;
  if (call === 'late') shape.position -= 3 + random.below(128);
  if (call === 'early' || shape.dense) shape.position = random.below(32);
  const distance = call.startsWith('just') ? 1 + random.below(200) : units + 1 + random.below(200);
  const sign = call.endsWith('above') ? 1 : call.endsWith('below') ? -1 : 0;
  shape.stretch = { count: units - BASE, isOther, isAligned: shape.dense, distance: sign * distance };
}

/** One call that goes beyond `size` bytes. */
export function longFamily({ unit }: Callee, way: number, call: LongCall, size: number): Family {
  return {
    cells: 1,
    count: 1,
    length: size / unit,
    fill(shape, _, random) {
      shape.way = way;
      fillLong(shape, call, size / unit, random);
    },
  };
}

/** The long call that a short case stands for. */
export function stretched(
  { unit, abi }: Callee,
  strategy: Strategy,
  short: Case,
  stretch: Stretch,
  random: Random,
): Case {
  const call = strategy.stretch(short, unit, MIDDLE, stretch.count, stretch.isOther);
  const { buffers } = call;
  for (const [index, content] of buffers.entries()) {
    const offset = random.oneIn(2) ? random.below(64) & -unit : -content.size & (PAGE - 1);
    content.address = homeOf(index, abi.bits) + (stretch.isAligned ? 0 : offset);
  }
  if (stretch.distance === 0) return call;
  // At a whole number of the background's periods, a copy in the wrong direction would come out right.
  const period = buffers[strategy.main].pattern.bytes.length / unit;
  const distance = stretch.distance + (stretch.distance % period === 0 ? Math.sign(stretch.distance) : 0);
  const [lower, upper] = distance > 0 ? [buffers[1], buffers[0]] : buffers;
  upper.address = lower.address + Math.abs(distance) * unit;
  return call;
}
