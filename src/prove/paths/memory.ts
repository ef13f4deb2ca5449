/** Memory along one path. It applies the harness's rules for loads and stores to all the path's calls at once. */

import { below, equal } from '../../engines/symbolic/terms/comparisons.ts';
import { and, anyOf, choose } from '../../engines/symbolic/terms/logic.ts';
import { bitOf } from '../../engines/symbolic/terms/slices.ts';
import { constant, type Term } from '../../engines/symbolic/terms/term.ts';
import type { ReadPolicy } from '../../harness/subject.ts';
import type { Range } from '../../x86/image.ts';
import type { Anchor } from '../scene/anchors.ts';
import { type Area, type Piece, readPieces } from '../scene/areas.ts';
import type { Scene } from '../scene/scene.ts';
import { range } from '../scene/situation.ts';
import type { StaticData } from '../scene/statics.ts';
import { SettledBytes } from '../twin/settled.ts';
import { faultsOfStrayLoad, faultsPastOpenEnd } from './access-rules.ts';
import { Suspicion } from './endings.ts';
import type { Paths } from './paths.ts';
import { openBits, type Pointer, resolve, tableEntry } from './pointers.ts';
import { StackUse } from './stack.ts';
import { Variables } from './variables.ts';

const isInside = ({ start, end }: Range, offset: number, size: number): boolean =>
  offset >= start && offset + size <= end;

/** Each value that a table's index may have, as far as its known bits say. */
const valuesOf = (index: Term): number[] =>
  openBits(index)
    .reduce((values, bit) => values.flatMap((value) => [value, value + 2 ** bit]), [Number(index.bits)])
    .filter((value) => value >= index.min && value <= index.max);

export class Memory {
  /** Those of the scene, and of this path's blocks. */
  anchors: ReadonlyMap<Term, Anchor>;
  readonly stack: Anchor;
  readonly variables: Variables;
  /** Only in a proof against a twin. */
  readonly settled: SettledBytes | undefined;
  private readonly scene: Scene;
  private readonly statics: StaticData;
  private readonly paths: Paths;
  private readonly reads: ReadPolicy;
  private readonly stackPointer: () => Term;
  private readonly stackUse: StackUse;
  /** For each byte that has been written, the piece that it is part of. */
  private readonly written = new Map<Area, Map<number, Piece>>();
  private readonly stores: { area: Area; piece: Piece; generation: number }[] = [];
  /** The sizes of the blocks whose areas only bound them. */
  private readonly sizes = new Map<Area, Term>();
  /** A store ends a generation of the bytes around the buffers, if any were read in it. */
  private generation = 0;
  private hasReadOutside = false;

  constructor(scene: Scene, statics: StaticData, paths: Paths, reads: ReadPolicy, stackPointer: () => Term) {
    this.scene = scene;
    this.settled = scene.subject.routine.twin && new SettledBytes(scene);
    this.anchors = scene.anchors;
    this.stack = scene.stack;
    this.statics = statics;
    this.paths = paths;
    this.reads = reads;
    this.stackPointer = stackPointer;
    this.stackUse = new StackUse(scene.stack, scene.subject.abi, paths);
    this.variables = new Variables(scene.subject, statics, paths);
  }

  load(address: Term, size: number): Term {
    const { anchor, offset, index } = this.resolve(address, size, 'readable');
    if (!index) return this.loadAt(anchor, offset, size);
    return tableEntry(index, (value) => this.loadAt(anchor, offset + value, size));
  }

  /**
   * A load of the elements that `bits` selects, made without a fork for each: the others may have any value.
   * Undefined where that cannot be done.
   */
  loadSelected(address: Term, size: number, bits: Term, lane: number): Term | undefined {
    const { anchor, offset = 0 } = resolve(address, this, this.statics.image, this.paths, false) ?? {};
    // Whether a run of elements is an aligned load depends on the whole run.
    if (!anchor || anchor === this.stack || this.sizes.has(anchor.area) || this.reads === 'aligned') return undefined;
    if (isInside(anchor.area.readable, offset, size)) return this.contents(anchor.area, offset, size);
    this.hasReadOutside = true;
    const faultOf = (index: number): Term =>
      and(bitOf(bits, index), anyOf(this.faultsOf(anchor, offset + index * lane, lane)));
    const mayFault = this.faultsOf(anchor, offset, size).some((each) => this.paths.holds(each));
    if (mayFault && range(0, size / lane).some((index) => this.paths.holds(faultOf(index)))) throw new Suspicion();
    return this.contents(anchor.area, offset, size);
  }

  /** A load by the C library, which has no reason to leave what may be read. */
  loadOwn(anchor: Anchor | undefined, offset: number, size: number): Term {
    const value = this.loadAt(anchor, offset, size);
    if (!anchor || isInside(anchor.area.readable, offset, size)) return value;
    throw new Suspicion('it has the C library read outside a buffer');
  }

  /** Gives the anchor of the area that it went to. */
  store(address: Term, data: Term): Anchor | undefined {
    const size = data.width / 8;
    const { anchor, offset, index } = this.resolve(address, size, 'writable');
    if (!index) this.storeAt(anchor, offset, data);
    for (const value of index ? valuesOf(index) : []) {
      const isChosen = equal(index as Term, constant(value, address.width));
      this.storeAt(anchor, offset + value, choose(isChosen, data, this.loadAt(anchor, offset + value, size)));
    }
    return anchor;
  }

  storeAt(anchor: Anchor | undefined, offset: number, value: Term): void {
    const size = value.width / 8;
    if (anchor) this.enter(anchor, offset, size);
    if (anchor && !isInside(anchor.area.writable, offset, size)) throw new Suspicion();
    if (anchor === this.stack) this.noteStackStore(offset, value);
    if (this.hasReadOutside) this.generation++;
    this.hasReadOutside = false;
    if (anchor) this.write(anchor.area, offset, value);
    else this.variables.store(offset, value);
  }

  /** Forks until the address is one place. */
  locate(address: Term): Pointer {
    const pointer = resolve(address, this, this.statics.image, this.paths, false);
    if (!pointer) throw new Suspicion();
    return pointer;
  }

  /** Adds a block. With a `size`, its area may be larger than it. */
  add(anchor: Anchor, size: Term | undefined): void {
    this.anchors = new Map(this.anchors).set(anchor.base, anchor);
    if (size) this.sizes.set(anchor.area, size);
  }

  remove(anchor: Anchor): void {
    this.anchors = new Map([...this.anchors].filter(([, each]) => each !== anchor));
  }

  /** From now on, the stack below this offset holds other unknown bytes. What lies around a buffer may change too. */
  spoilStack(end: number): void {
    const written = this.written.get(this.stack.area) ?? [];
    this.written.set(this.stack.area, new Map([...written].filter(([at]) => at >= end)));
    this.stackUse.spoil(end);
    if (this.hasReadOutside) this.generation++;
    this.hasReadOutside = false;
  }

  /** What is there now. This is no access of the routine's. */
  contents(area: Area, offset: number, size: number): Term {
    const written = this.written.get(area);
    if (!written && this.generation === 0) return area.read(offset, size);
    const leftAt = (at: number) => (area === this.stack.area ? this.stackUse.leftAt(at) : undefined);
    return readPieces(offset, size, (at) => written?.get(at) ?? leftAt(at) ?? area.pieceAt(at, this.generation));
  }

  restate(area: Area, offset: number, value: Term): void {
    this.written.set(area, (this.written.get(area) ?? new Map()).set(offset, { start: offset, value }));
  }

  /** What a buffer held when the bytes around the buffers were read in a generation. */
  contentsIn(generation: number, area: Area, offset: number, size: number): Term {
    const storedAt = (at: number): Piece | undefined =>
      this.stores.findLast(
        ({ piece: { start, value }, ...store }) =>
          store.area === area && store.generation <= generation && at >= start && at < start + value.width / 8,
      )?.piece;
    return readPieces(offset, size, (at) => storedAt(at) ?? area.pieceAt(at, generation));
  }

  /** The same for two paths of a scene only if their memory is. */
  fingerprint(): string {
    const { generation, hasReadOutside, stackUse, variables } = this;
    const parts: unknown[] = [generation, hasReadOutside, stackUse.fingerprint(), variables.fingerprint()];
    for (const { name, area } of this.anchors.values()) {
      parts.push(name);
      for (const [offset, { start, value }] of this.written.get(area) ?? []) parts.push(offset, start, value.id);
    }
    return parts.join();
  }

  /** A table is taken whole only if no entry could go wrong. Else the index forks, so that only a real access can. */
  private resolve(address: Term, size: number, use: 'readable' | 'writable'): Pointer {
    const isSafe = ({ anchor, offset, index }: Pointer): boolean =>
      !index ||
      valuesOf(index).every((value) =>
        anchor
          ? isInside(anchor.area[use], offset + value, size) && !this.stackUse.isDeeper(offset + value)
          : use === 'readable' && !(this.statics.read(offset + value, size) instanceof Suspicion),
      );
    const pointer = resolve(address, this, this.statics.image, this.paths, true);
    if (!pointer) throw new Suspicion();
    return isSafe(pointer) ? pointer : this.locate(address);
  }

  private write(area: Area, offset: number, value: Term): void {
    const written = this.written.get(area) ?? new Map<number, Piece>();
    this.written.set(area, written);
    this.settled?.touch(area, offset, value.width / 8);
    const piece = { start: offset, value };
    this.stores.push({ area, piece, generation: this.generation });
    for (let at = offset; at < offset + value.width / 8; at++) written.set(at, piece);
  }

  private enter(anchor: Anchor, offset: number, size: number): void {
    if (anchor === this.stack) this.stackUse.touch(offset);
    const room = this.sizes.get(anchor.area);
    if (room && (offset < 0 || this.paths.holds(below(room, constant(offset + size, room.width)))))
      throw new Suspicion('it goes outside a block whose size varies');
  }

  private loadAt(anchor: Anchor | undefined, offset: number, size: number): Term {
    if (!anchor) return this.variables.load(offset, size);
    const { area } = anchor;
    this.enter(anchor, offset, size);
    if (!isInside(area.readable, offset, size)) this.readOutside(anchor, offset, size);
    const stored =
      anchor === this.stack ? range(offset, offset + size).filter((at) => this.written.get(area)?.has(at)) : [];
    if (stored.length > 0) this.stackUse.judgeLoad(stored, size, this.depthOf(offset));
    this.settled?.touch(area, offset, size);
    return this.contents(area, offset, size);
  }

  /** How far below the stack pointer an offset in the stack lies. */
  private depthOf(offset: number): number {
    const pointer = resolve(this.stackPointer(), this, this.statics.image, this.paths, false);
    return pointer?.anchor === this.stack ? pointer.offset - offset : 0;
  }

  /** A probe stores what was there before, and so keeps nothing there. */
  private noteStackStore(offset: number, value: Term): void {
    const [size, depth] = [value.width / 8, this.depthOf(offset)];
    const isProbe = depth > this.scene.subject.abi.redZone && value === this.contents(this.stack.area, offset, size);
    if (!isProbe) this.stackUse.noteStore(offset, size, depth);
  }

  /** A load is a finding if any of these holds. */
  private faultsOf({ area, origin }: Anchor, offset: number, size: number): Term[] {
    const { readable } = area;
    if (isInside(readable, offset, size)) return [];
    const { situation, locations, subject } = this.scene;
    const { continues } = situation.buffers[locations.findIndex((each) => each.area === area)] ?? {};
    if (!continues || this.reads !== 'page') return faultsOfStrayLoad(this.reads, origin, readable, offset, size);
    const text = { ...continues, unit: subject.unit, unitAt: (at: number) => this.contents(area, at, subject.unit) };
    return faultsPastOpenEnd(origin, readable, offset, size, text);
  }

  private readOutside(anchor: Anchor, offset: number, size: number): void {
    const isStack = anchor === this.stack;
    if (isStack && offset < anchor.area.readable.start) throw new Suspicion();
    this.hasReadOutside = true;
    if (!this.faultsOf(anchor, offset, size).some((each) => this.paths.holds(each))) return;
    throw new Suspicion(
      isStack && this.reads === 'page' ? "it reads its caller's frame, which may end there" : undefined,
    );
  }
}
