import { InputError } from '../../errors.ts';
import type { Range } from '../../x86/image.ts';
import { type Definition, isShared, sectionOf } from '../library.ts';
import type { ObjectFile, RelocationKind, Section } from '../object.ts';
import { type Gap, IMAGE_BASE, MAX_IMAGE_SIZE } from '../program.ts';
import type { Resolver, Target } from './resolve.ts';

const PAGE_SIZE = 0x1000;
/** An unresolved symbol sits a little way into its page, so that small offsets either way still name it. */
const GAP_LEAD = 0x400;
/** In a real program something follows the last table, so a vector load may run a little past it. */
const SLACK = 64;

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
  readonly got: number;
  readonly imageSize: number;
  private readonly owners = new Map<Section, ObjectFile>();
  private readonly addresses = new Map<Section | undefined, number>();
  private readonly unresolved = new Map<string, number>();
  private next = IMAGE_BASE;

  constructor(entry: Definition, resolver: Resolver) {
    this.collect(entry, resolver);
    for (const object of new Set(this.owners.values())) if (isShared(object)) this.placeShared(object);
    this.placeSections('code');
    this.placeSections('constant');
    const wordSize = entry.object.bits / 8;
    this.got = this.reserve(this.gotEntries.size * wordSize, wordSize);
    for (const [index, target] of [...this.gotEntries.keys()].entries()) {
      this.gotEntries.set(target, this.got + index * wordSize);
    }
    this.placeSections('data');
    this.reserve(SLACK, 1);
    this.imageSize = this.reserve(PAGE_SIZE, PAGE_SIZE) - IMAGE_BASE;
    for (const reason of this.unresolved.keys()) {
      const start = this.reserve(PAGE_SIZE, PAGE_SIZE);
      this.gaps.push({ start, end: start + PAGE_SIZE, kind: 'unresolved', reason });
      this.unresolved.set(reason, start + GAP_LEAD);
    }
    if (this.next - IMAGE_BASE > MAX_IMAGE_SIZE) {
      const reason = `the linked code and data exceed the limit of ${MAX_IMAGE_SIZE >> 20} MiB`;
      throw new InputError(reason, { file: entry.object.name });
    }
  }

  /** Undefined when its section was left out. */
  addressOf(definition: Definition): number | undefined {
    const start = this.addresses.get(sectionOf(definition));
    return start === undefined ? undefined : start + definition.symbol.value;
  }

  codeOf(owner: ObjectFile): Range[] {
    return this.placed
      .filter(({ object, section }) => object === owner && section.kind === 'code')
      .map(({ address, section }) => ({ start: address, end: address + section.bytes.length }));
  }

  targetValue(target: Target): number {
    switch (target.kind) {
      case 'number':
        return target.value;
      case 'got':
        return this.got;
      case 'defined':
        return this.addressOf(target.definition) as number;
      case 'unresolved':
        return this.unresolved.get(target.reason) as number;
    }
  }

  private include(definition: Definition): void {
    const { object } = definition;
    const section = sectionOf(definition);
    if (!section || this.owners.has(section)) return;
    for (const each of isShared(object) ? object.sections : [section]) this.owners.set(each, object);
  }

  private collect(entry: Definition, resolver: Resolver): void {
    this.include(entry);
    // A Map's iterator also visits what is added on the way.
    for (const [section, object] of this.owners) {
      for (const { kind, symbol } of section.relocations) {
        if (kind === 'unsupported') continue;
        const target = resolver.resolve({ object, symbol: object.symbols[symbol] });
        if (target.kind === 'defined') this.include(target.definition);
        if (target.kind === 'unresolved') this.unresolved.set(target.reason, 0);
        if (NEEDS_GOT_ENTRY.includes(kind)) this.gotEntries.set(target, 0);
      }
    }
  }

  private reserve(size: number, alignment: number): number {
    const start = alignUp(this.next, alignment);
    this.next = start + size;
    return start;
  }

  private place(object: ObjectFile, section: Section, address: number): void {
    this.placed.push({ object, section, address });
    this.addresses.set(section, address);
  }

  private placeShared(object: ObjectFile): void {
    const size = object.sections.reduce((most, each) => Math.max(most, (each.loadOffset ?? 0) + each.bytes.length), 0);
    const alignment = object.sections.reduce((most, each) => Math.max(most, each.alignment), PAGE_SIZE);
    const base = this.reserve(size, alignment);
    for (const section of object.sections) this.place(object, section, base + (section.loadOffset ?? 0));
  }

  private placeSections(kind: Section['kind']): void {
    for (const [section, object] of this.owners) {
      if (section.kind !== kind || isShared(object)) continue;
      // The extra byte keeps code that runs off its end from landing in an unrelated routine.
      const size = section.bytes.length + (kind === 'code' ? 1 : 0);
      this.place(object, section, this.reserve(size, section.alignment));
    }
  }
}
