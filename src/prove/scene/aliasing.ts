/** What is true of two buffers that lie in areas of their own. Such areas are otherwise taken to be unrelated. */
import { atMost, equal } from '../../engines/symbolic/terms/comparisons.ts';
import { allOf, not, or } from '../../engines/symbolic/terms/logic.ts';
import { plus } from '../../engines/symbolic/terms/sums.ts';
import { FALSE, type Term } from '../../engines/symbolic/terms/term.ts';
import type { Scene } from './scene.ts';
import { range } from './situation.ts';

/** With more pairs of units than this, only buffers at one address are considered. */
const MOST_PAIRS = 10_000;

const areBothInputs = ({ situation: { buffers } }: Scene): boolean =>
  buffers.length === 2 && buffers.every(({ writes }) => !writes);

/** That what is written lies apart from the other buffer, and that inputs which are known to differ are not one. */
export function separation(scene: Scene): Term[] {
  const { situation, locations, addresses } = scene;
  if (areBothInputs(scene)) {
    const [a, b] = situation.buffers.map(({ units }) => units);
    const differ = a.some((unit, index) => index < b.length && unit !== b[index] && equal(unit, b[index]) === FALSE);
    return differ ? [not(equal(addresses[0], addresses[1]))] : [];
  }
  const written = locations.findIndex(({ area }) => area.writable.end > area.writable.start);
  const other = locations[1 - written];
  if (written < 0 || !other || other.area === locations[written].area || other.area.readable.end === 0) return [];
  const { start, end } = locations[written].area.writable;
  const [target, source] = [addresses[written], addresses[1 - written]];
  return [or(atMost(plus(target, end), source), atMost(plus(source, other.area.readable.end), plus(target, start)))];
}

/** That two inputs agree wherever they overlap. It is large, so the solver is told only when it may matter. */
export function agreement(scene: Scene): Term[] {
  if (!areBothInputs(scene)) return [];
  const { situation, addresses, subject } = scene;
  const [a, b] = situation.buffers.map(({ units }) => units);
  return (a.length * b.length > MOST_PAIRS ? [0] : range(1 - b.length, a.length)).map((shift) => {
    const shared = b.flatMap((unit, index) => (a[index + shift] ? equal(a[index + shift], unit) : []));
    return or(not(equal(plus(addresses[0], shift * subject.unit), addresses[1])), allOf(shared));
  });
}
