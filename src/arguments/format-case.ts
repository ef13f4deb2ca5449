import {
  bigScalarAt,
  bytesOf,
  type Case,
  type Content,
  contentOf,
  copyCase,
  FILLER,
  integerAt,
  marksOf,
  repeatedByte,
  scalarAt,
  setMarks,
  unitsToBytes,
} from '../contracts/case.ts';
import { needsTerminator } from '../contracts/terminator.ts';
import { formatStart } from '../harness/caller/start-state.ts';
import { homeIn, INSIDE_PAGE } from '../harness/memory/huge.ts';
import { type Extent, extentsOf } from '../harness/reference/measure.ts';
import type { Callee } from '../harness/subject.ts';
import { hex } from '../objects/locate.ts';
import { PAGE } from '../x86/image.ts';
import { formatBytes, withoutRoom } from './buffer-spec.ts';
import { formatChar, formatInteger, formatSize } from './numbers.ts';
import type { BufferOption, Setup } from './placement.ts';

/** A case as `parseCase` takes it. */
export interface Spelling {
  values: string[];
  placement: Setup;
}

const isFiller = ({ pattern, marked }: Content): boolean =>
  marked === 0 && pattern.bytes.every((byte) => byte === FILLER);

const touch = (a: Content, b: Content): boolean => a.address <= b.address + b.size && b.address <= a.address + a.size;

/** The input that an output of plain filler overlaps or touches, if any. */
function hostOf({ roles }: Callee, { buffers }: Case, index: number, { writable }: Extent): number {
  const own = buffers[index];
  if (roles.buffers[index].type !== 'output' || own.address === 0 || own.size !== writable || !isFiller(own)) return -1;
  return buffers.findIndex((other, at) => roles.buffers[at].type !== 'output' && touch(own, other));
}

function formatBuffer({ roles, unit }: Callee, call: Case, index: number, writable = 0): string {
  const role = roles.buffers[index];
  if (call.buffers[index].address === 0) return 'NULL';
  const content =
    role.appends && call.buffers[index].size <= writable ? withoutRoom(call.buffers[index], unit) : call.buffers[index];
  if (role.type === 'output') return formatBytes(content, unit, false);
  const shorter = { ...content, size: content.size - unit };
  const endsInZero = content.size > 0 && bytesOf(content, unit, shorter.size).every((byte) => byte === 0);
  const isImplied = role.type === 'string' && endsInZero && needsTerminator(role, shorter, call, unit);
  return formatBytes(isImplied ? shorter : content, unit, !needsTerminator(role, content, call, unit));
}

function formatSide(content: Content, side: 'before' | 'after', unit: number): string | undefined {
  const marks = marksOf(content).filter(([offset]) =>
    side === 'before' ? offset < 0 && offset > -PAGE : offset >= content.size && offset < content.size + PAGE - unit,
  );
  if (marks.length === 0 && content[side] === repeatedByte(FILLER, unit)) return undefined;
  const offsets = marks.map(([offset]) => offset);
  const start = side === 'before' ? Math.min(0, ...offsets) - unit : content.size;
  const end = side === 'before' ? 0 : Math.max(start - unit, ...offsets) + 2 * unit;
  const stretch = contentOf(unitsToBytes([content[side]], unit), end - start, unit);
  setMarks(
    stretch,
    marks.map(([offset, value]) => [offset - start, value]),
  );
  return formatBytes(stretch, unit, true);
}

function formatAddress(home: number, address: number, extent: number): ['align' | 'guard' | 'at', string] | undefined {
  const usual = home + INSIDE_PAGE;
  const gap = home - address - extent;
  if (address === 0 || address === usual) return undefined;
  if (address > usual && address < usual + 64) return ['align', `${address - usual}`];
  if (gap >= 0 && gap < 1024) return ['guard', gap === 0 ? 'end' : `end-${gap}`];
  if (address >= home && address < usual) return ['guard', address === home ? 'start' : `start+${address - home}`];
  return ['at', hex(address)];
}

/** The C arguments alone. `spelling` may write a buffer in some other way. */
export function formatValues(callee: Callee, call: Case, spelling?: (buffer: number) => string | undefined): string[] {
  const { roles, abi } = callee;
  return roles.slots.map(({ isBuffer, index }) => {
    if (isBuffer) return spelling?.(index) ?? formatBuffer(callee, call, index);
    const { type, of, integer } = roles.scalars[index];
    if (integer) return formatInteger(integerAt(call, index, integer), integer);
    if (type === 'end') return `${roles.buffers[of].name}+${scalarAt(call, index)}`;
    return type === 'char' ? formatChar(scalarAt(call, index)) : formatSize(bigScalarAt(call, index), abi.bits);
  });
}

export function spellCase(callee: Callee, call: Case): Spelling {
  const { roles, unit } = callee;
  const extents = extentsOf(callee, copyCase(call));
  const placement: Setup = call.junk === 0 ? {} : { junk: call.junk };
  const hosts = extents.map((extent, index) => hostOf(callee, call, index, extent));
  const placed = call.buffers.filter((_, index) => hosts[index] < 0);
  // An overlap can change an extent, from which `--guard` counts.
  const isTangled = placed.some((a) => placed.some((b) => a !== b && a.address !== 0 && touch(a, b)));
  const buffers = call.buffers.map((content, index) => {
    const set = (option: BufferOption, value: string | undefined): void => {
      if (value !== undefined)
        placement[option] = [...(placement[option] ?? []), `${roles.buffers[index].name}=${value}`];
    };
    const host = hosts[index];
    const address =
      host < 0
        ? formatAddress(homeIn(call, index, callee.abi.bits), content.address, extents[index].extent)
        : undefined;
    if (address && isTangled) set('at', hex(content.address));
    else if (address) set(...address);
    for (const side of ['before', 'after'] as const)
      if (content.address !== 0) set(side, formatSide(content, side, unit));
    if (host < 0) return formatBuffer(callee, call, index, extents[index].writable);
    const distance = (content.address - call.buffers[host].address) / unit;
    return `at:${roles.buffers[host].name}${distance > 0 ? '+' : ''}${distance || ''}`;
  });
  if (call.start && Object.keys(call.start).length > 0) placement.set = formatStart(call.start);
  return { values: formatValues(callee, call, (index) => buffers[index]), placement };
}

/** The arguments and options of `fencepost run` that make this very call. */
export function formatCase(callee: Callee, call: Case): string[] {
  const { values, placement } = spellCase(callee, call);
  const options = Object.entries(placement).flatMap(([option, given]) =>
    [given].flat().flatMap((value) => [`--${option}`, `${value}`]),
  );
  return [...values, ...options];
}
