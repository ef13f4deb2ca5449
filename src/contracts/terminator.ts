import { type Case, type Content, scalarAt, unitMask } from './case.ts';
import { type BufferRole, mayStopEarly } from './roles.ts';
import { SparseUnits } from './sparse.ts';

function holds(content: Content, value: number, unit: number): boolean {
  const units = new SparseUnits(content, unit);
  return units.search(0, units.length, (at) => units.at(at) === value) >= 0;
}

/** Whether the call would run off the end of the content, and a terminator there would stop it. */
export function needsTerminator(role: BufferRole, content: Content, call: Case, unit: number): boolean {
  if (role.type === 'output') return false;
  const held = content.size / unit;
  const count = role.count >= 0 ? scalarAt(call, role.count) : role.fixedCount;
  if (count >= 0 && count <= held) return false;
  const stopper = role.until >= 0 ? scalarAt(call, role.until) % (unitMask(unit) + 1) : 0;
  if (!mayStopEarly(role)) return count === held + 1;
  return (stopper === 0 || count === held + 1) && !holds(content, stopper, unit);
}
