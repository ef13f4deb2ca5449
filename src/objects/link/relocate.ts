import { THREAD_BASE } from '../../x86/registers.ts';
import type { Relocation } from '../object.ts';
import type { Program } from '../program.ts';
import type { ImageLayout, Placed } from './layout.ts';
import type { LinkNote } from './notes.ts';
import type { Resolver, Target } from './resolve.ts';

/** The linked bytes from an address on, in the image or in the thread-local data. */
export function bytesFrom({ image, base, thread }: Program, address: number): Uint8Array {
  const depth = THREAD_BASE - address;
  return depth > 0 && depth <= thread.length ? thread.subarray(-depth) : image.subarray(address - base);
}

/** Stores the low bytes of a number, least significant first. */
export function store(program: Program, address: number, size: number, value: bigint): void {
  const bytes = bytesFrom(program, address);
  for (let i = 0; i < size; i++) bytes[i] = Number((value >> BigInt(8 * i)) & 0xffn);
}

function compute({ kind, addend }: Relocation, target: Target, place: number, layout: ImageLayout): number {
  const isEntry = kind === 'got-relative' || kind === 'got-entry' || kind === 'got-absolute';
  const to = isEntry
    ? (layout.gotEntries.get(target) as number)
    : kind === 'got-base'
      ? layout.got
      : layout.targetValue(target);
  if (kind === 'absolute' || kind === 'got-absolute') return to + addend;
  return to + addend - (kind === 'got-entry' || kind === 'got-offset' ? layout.got : place);
}

function fits(value: number, { kind, size }: Relocation, bits: number): boolean {
  // Arithmetic on whole addresses wraps around, so only lost precision can spoil it.
  if (size * 8 >= bits) return Number.isSafeInteger(value);
  const half = 2 ** (8 * size - 1);
  return value >= -half && value < (kind === 'absolute' ? 2 * half : half);
}

/**
 * Fills in one section's relocations, and returns the notes on how its code was bound. The same note about a pointer
 * in data becomes an assumption, since a shared object has many of those and a routine reads few.
 */
export function relocate(program: Program, placed: Placed, layout: ImageLayout, resolver: Resolver): LinkNote[] {
  const { object, section, address } = placed;
  const notes: LinkNote[] = [];
  for (const relocation of section.relocations) {
    const symbol = object.symbols[relocation.symbol];
    const range = { start: address + relocation.offset, end: address + relocation.offset + relocation.size };
    const leaveGap = (why: string) => {
      const reason = `the reference to ${symbol.name || 'an unnamed symbol'} in ${object.name} ${why}`;
      program.gaps.push({ ...range, kind: 'unsupported', reason });
    };
    if (relocation.kind === 'unsupported') {
      leaveGap('needs dynamic thread-local storage, or another relocation that is not supported');
      continue;
    }
    const target = resolver.resolve({ object, symbol });
    const value = compute(relocation, target, range.start, layout);
    const isMissing = relocation.isThreadOffset && !layout.isThreadLocal(target);
    if (!isMissing && fits(value, relocation, object.bits)) store(program, range.start, relocation.size, BigInt(value));
    else if (target.kind === 'unresolved') program.gaps.push({ ...range, kind: 'unresolved', reason: target.reason });
    else
      leaveGap(
        isMissing ? 'is to thread-local data that cannot be laid out' : `does not fit in ${8 * relocation.size} bits`,
      );

    if (target.kind !== 'defined' || !target.note) continue;
    if (section.kind === 'code') notes.push({ ...range, text: target.note });
    else program.assumptions.push({ ...range, sound: true, note: target.note });
  }
  return notes;
}
