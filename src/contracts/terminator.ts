import { bytesOf, type Case, type Content, scalarAt, unitIn, unitMask } from './case.ts';
import { type BufferRole, mayStopEarly } from './roles.ts';

function holds(content: Content, value: number, unit: number): boolean {
  const bytes = bytesOf(content, unit);
  for (let at = 0; at < bytes.length; at += unit) if (unitIn(bytes, at, unit) === value) return true;
  return false;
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
