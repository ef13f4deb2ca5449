import { InputError } from '../../errors.ts';
import { PAGE, type Range } from '../../x86/image.ts';
import { THREAD_BASE } from '../../x86/registers.ts';
import { type Definition, isShared, sectionOf } from '../library.ts';
import type { ObjectFile, RelocationKind, Section } from '../object.ts';
import { type Gap, HIGH_IMAGE_BASE, IMAGE_BASE, MAX_IMAGE_SIZE, MAX_THREAD_SIZE } from '../program.ts';
import { fixedBase, needsLowAddress, unluckyPlace } from './placement.ts';
import { type Constructors, constructorsFor, type Owners, reachableFrom } from './reach.ts';
import type { Resolver, Target } from './resolve.ts';

/** An unresolved symbol sits a little way into its page, so that small offsets either way still name it. */
const GAP_LEAD = 0x400;
/** The room on either side of a section of data, so that a read which strays from one table does not land in another. */
const PADDING = 0x400;

const NEEDS_GOT_ENTRY: RelocationKind[] = ['got-relative', 'got-entry', 'got-absolute'];

const alignUp = (value: number, alignment: number): number => Math.ceil(value / alignment) * alignment;

export interface Placed {
  object: ObjectFile;
  section: Section;
  address: number;
}

/** Which sections an entry point can reach, and the address of each of them and of all they refer to. */
export class ImageLayout {
  /** By rising address. */
  readonly placed: Placed[] = [];
  readonly gotEntries = new Map<Target, number>();
  readonly gaps: Gap[] = [];
  readonly pieces: Range[] = [];
  readonly base: number;
  readonly got: number;
  /** From here to the end of the image, whatever is not in a piece is padding. */
  readonly paddedFrom: number;
  readonly imageSize: number;
  readonly threadSize: number;
  /** In 64-bit code, the first reference that keeps the image at a low address. */
  lowReference: { section: Section; offset: number } | undefined;
  readonly constructors: Constructors;
  private readonly owners: Owners;
  private readonly addresses = new Map<Section | undefined, number>();
  /** By the reason. */
  private readonly unresolved = new Map<string, { name: string; address: number }>();
  private next: number;

  constructor(entry: Definition, resolver: Resolver) {
    const section = sectionOf(entry);
    const used = reachableFrom(section ? [[section, entry.object]] : [], resolver);
    this.constructors = constructorsFor(used, resolver);
    this.owners = new Map([...used, ...this.constructors.sections]);
    this.noteReferences(resolver);
    const objects = [...new Set([entry.object, ...this.owners.values()])];
    const isLow = entry.object.bits === 32 || this.lowReference !== undefined;
    this.next = this.base = fixedBase(objects) ?? (isLow ? IMAGE_BASE : HIGH_IMAGE_BASE);
    for (const object of objects) if (isShared(object)) this.placeShared(object);
    this.placeSections('code');
    this.paddedFrom = this.next;
    this.placeSections('constant');
    const wordSize = entry.object.bits / 8;
    this.got = this.reservePiece(this.gotEntries.size * wordSize, wordSize, this.gotEntries.size > 0 ? PADDING : 0);
    for (const [index, target] of [...this.gotEntries.keys()].entries()) {
      this.gotEntries.set(target, this.got + index * wordSize);
    }
    this.placeSections('data');
    this.reserve(PADDING, 1);
    this.imageSize = this.reserve(PAGE, PAGE) - this.base;
    for (const [reason, symbol] of this.unresolved) {
      const start = this.reserve(PAGE, PAGE);
      symbol.address = start + GAP_LEAD;
      this.gaps.push({ start, end: start + PAGE, kind: 'unresolved', reason, symbol });
    }
    if (this.next - this.base > MAX_IMAGE_SIZE) {
      const reason = `the linked code and data exceed the limit of ${MAX_IMAGE_SIZE >> 20} MiB`;
      throw new InputError(reason, { file: entry.object.name });
    }
    this.threadSize = this.placeThreadData();
    this.placed.sort((a, b) => a.address - b.address);
  }

  /** Undefined when its section was left out. */
  addressOf(definition: Definition): number | undefined {
    const start = this.addresses.get(sectionOf(definition));
    return start === undefined ? undefined : start + definition.symbol.value;
  }

  addressOfSection(section: Section): number {
    return this.addresses.get(section) as number;
  }

  codeOf(owner: ObjectFile): Range[] {
    return this.placed
      .filter(({ object, section }) => object === owner && section.kind === 'code')
      .map(({ address, section }) => ({ start: address, end: address + section.bytes.length }));
  }

  /** Whether a target is thread-local data that has been laid out. */
  isThreadLocal(target: Target): boolean {
    const section = target.kind === 'defined' ? sectionOf(target.definition) : undefined;
    return section?.kind === 'thread' && this.addresses.has(section);
  }

  /** An address, but for thread-local data its distance from the thread pointer. */
  targetValue(target: Target): number {
    switch (target.kind) {
      case 'number':
        return target.value;
      case 'got':
        return this.got;
      case 'defined':
        return (this.addressOf(target.definition) ?? 0) - (this.isThreadLocal(target) ? THREAD_BASE : 0);
      case 'unresolved':
        return this.unresolved.get(target.reason)?.address as number;
    }
  }

  private noteReferences(resolver: Resolver): void {
    for (const [section, object] of this.owners) {
      for (const relocation of section.relocations) {
        const { kind, symbol, offset } = relocation;
        if (kind === 'unsupported') continue;
        const target = resolver.resolve({ object, symbol: object.symbols[symbol] });
        if (target.kind === 'unresolved') this.unresolved.set(target.reason, { name: target.name ?? '', address: 0 });
        if (object.bits === 64 && needsLowAddress(relocation, section, target))
          this.lowReference ??= { section, offset };
        if (NEEDS_GOT_ENTRY.includes(kind)) this.gotEntries.set(target, 0);
      }
    }
  }

  private reserve(size: number, alignment: number): number {
    const start = alignUp(this.next, alignment);
    this.next = start + size;
    return start;
  }

  private reservePiece(size: number, alignment: number, padding = 0): number {
    this.next += padding;
    const start = this.reserve(size, alignment);
    if (size > 0) this.pieces.push({ start, end: start + size });
    return start;
  }

  private place(object: ObjectFile, section: Section, address: number): void {
    this.placed.push({ object, section, address });
    this.addresses.set(section, address);
  }

  private placeShared(object: ObjectFile): void {
    const sections = object.sections.filter(({ kind }) => kind !== 'thread');
    const origin = object.isFixed ? this.base : 0;
    const end = sections.reduce((most, each) => Math.max(most, (each.loadOffset ?? 0) + each.bytes.length), 0);
    const alignment = sections.reduce((most, each) => Math.max(most, each.alignment), PAGE);
    const start = this.reservePiece(end - origin, object.isFixed ? PAGE : alignment);
    for (const section of sections) this.place(object, section, start - origin + (section.loadOffset ?? 0));
  }

  private placeSections(kind: Section['kind']): void {
    for (const [section, object] of this.owners) {
      if (section.kind !== kind || isShared(object)) continue;
      const { period, remainder } = unluckyPlace(section, object);
      this.next = alignUp(this.next + (kind === 'code' ? 0 : PADDING) - remainder, period) + remainder;
      this.place(object, section, this.reservePiece(section.bytes.length, 1));
      // The extra byte keeps code that runs off its end from landing in an unrelated routine.
      if (kind === 'code') this.next++;
    }
  }

  /** Lays it out downward from the thread pointer, as far as it fits, and gives its size in whole pages. */
  private placeThreadData(): number {
    let size = 0;
    for (const [section, object] of this.owners) {
      if (section.kind !== 'thread') continue;
      const { period, remainder } = unluckyPlace(section, object);
      // An executable's code has the distances to its thread-local data built in.
      const depth = isShared(object)
        ? alignUp(size + section.bytes.length, section.alignment)
        : alignUp(size + section.bytes.length + remainder, period) - remainder;
      if (depth > MAX_THREAD_SIZE) continue;
      size = depth;
      this.place(object, section, THREAD_BASE - depth);
    }
    return alignUp(size, PAGE);
  }
}
