/** Memory along one path. It applies the harness's rules for loads and stores to all the path's calls at once. */
import { equal } from '../../engines/symbolic/terms/comparisons.ts';
import { choose } from '../../engines/symbolic/terms/logic.ts';
import { bitOf } from '../../engines/symbolic/terms/slices.ts';
import { constant, type Term } from '../../engines/symbolic/terms/term.ts';
import { isAbandoned } from '../../harness/rules/stack.ts';
import type { ReadPolicy } from '../../harness/subject.ts';
import type { Range } from '../../x86/image.ts';
import type { Anchor } from '../scene/anchors.ts';
import { type Area, type Piece, readPieces } from '../scene/areas.ts';
import type { Scene } from '../scene/scene.ts';
import type { StaticData } from '../scene/statics.ts';
import { faultsOfStrayLoad, skipsGuardPage } from './access-rules.ts';
import { Suspicion } from './endings.ts';
import type { Paths } from './paths.ts';
import { openBits, type Pointer, resolve } from './pointers.ts';

const isInside = ({ start, end }: Range, offset: number, size: number): boolean =>
  offset >= start && offset + size <= end;

/** Each value that a table's index may have, as far as its known bits say. */
const valuesOf = (index: Term): number[] =>
  openBits(index)
    .reduce((values, bit) => values.flatMap((value) => [value, value + 2 ** bit]), [Number(index.bits)])
    .filter((value) => value >= index.min && value <= index.max);

export class Memory {
  private readonly scene: Scene;
  private readonly statics: StaticData;
  private readonly paths: Paths;
  private readonly reads: ReadPolicy;
  /** For each byte that has been written, the piece that it is part of. */
  private readonly written = new Map<Area, Map<number, Piece>>();
  /** A store ends a generation of the bytes around the buffers, if any were read in it. */
  private generation = 0;
  private hasReadOutside = false;
  private deepest = 0;
  /** The offsets of the stack's bytes that were last changed while they lay below the red zone. */
  private readonly exposed = new Set<number>();
  private readonly stackPointer: () => Term;
  private readonly stores: { area: Area; piece: Piece; generation: number }[] = [];

  constructor(scene: Scene, statics: StaticData, paths: Paths, reads: ReadPolicy, stackPointer: () => Term) {
    this.stackPointer = stackPointer;
    this.scene = scene;
    this.statics = statics;
    this.paths = paths;
    this.reads = reads;
  }

  load(address: Term, size: number): Term {
    const { anchor, offset, index } = this.resolve(address, size, 'readable');
    if (!index) return this.loadAt(anchor, offset, size);
    const entry = (value: number, bits: number[]): Term | undefined => {
      if (bits.length === 0)
        return value < index.min || value > index.max ? undefined : this.loadAt(anchor, offset + value, size);
      const [low, high] = [0, 2 ** bits[0]].map((step) => entry(value + step, bits.slice(1)));
      return low && high ? choose(bitOf(index, bits[0]), high, low) : (low ?? high);
    };
    return entry(Number(index.bits), openBits(index).reverse()) as Term;
  }

  /** Gives the anchor of the area that it went to. */
  store(address: Term, data: Term): Anchor {
    const size = data.width / 8;
    const { anchor, offset, index } = this.resolve(address, size, 'writable');
    if (!anchor) throw new Suspicion(this.statics.obstacle(offset, size) ?? 'it stores to static data');
    if (!index) this.storeAt(anchor, offset, data);
    for (const value of index ? valuesOf(index) : []) {
      const isChosen = equal(index as Term, constant(value, address.width));
      this.storeAt(anchor, offset + value, choose(isChosen, data, this.loadAt(anchor, offset + value, size)));
    }
    return anchor;
  }

  /** What is there now. This is no access of the routine's. */
  contents(area: Area, offset: number, size: number): Term {
    const written = this.written.get(area);
    if (!written && this.generation === 0) return area.read(offset, size);
    return readPieces(offset, size, (at) => written?.get(at) ?? area.pieceAt(at, this.generation));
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
    const parts: unknown[] = [this.generation, this.hasReadOutside, this.deepest, ...this.exposed];
    for (const { area } of this.scene.anchors.values()) {
      parts.push('area');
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
          ? isInside(anchor.area[use], offset + value, size) && !this.deepensStack(offset + value)
          : use === 'readable' && !(this.statics.read(offset + value, size) instanceof Suspicion),
      );
    let pointer = resolve(address, this.scene, this.statics.image, this.paths, true);
    if (pointer && !isSafe(pointer)) pointer = resolve(address, this.scene, this.statics.image, this.paths, false);
    if (!pointer) throw new Suspicion();
    return pointer;
  }

  private deepensStack(offset: number): boolean {
    return this.scene.subject.abi.probesStack && offset < this.deepest;
  }

  private enter(anchor: Anchor, offset: number): Area {
    if (anchor === this.scene.stack && this.deepensStack(offset)) {
      if (this.paths.holds(skipsGuardPage(anchor.origin, this.deepest, offset))) throw new Suspicion();
      this.deepest = offset;
    }
    return anchor.area;
  }

  private loadAt(anchor: Anchor | undefined, offset: number, size: number): Term {
    if (!anchor) {
      const value = this.statics.read(offset, size);
      if (value instanceof Suspicion) throw value;
      return value;
    }
    const area = this.enter(anchor, offset);
    if (!isInside(area.readable, offset, size)) this.readOutside(anchor, offset, size);
    if (anchor === this.scene.stack && this.readsLostData(offset, size)) throw new Suspicion();
    return this.contents(area, offset, size);
  }

  /** How far below the stack pointer an offset in the stack lies. */
  private depthOf(offset: number): number {
    const pointer = resolve(this.stackPointer(), this.scene, this.statics.image, this.paths, false);
    return pointer?.anchor === this.scene.stack ? pointer.offset - offset : 0;
  }

  private readsLostData(offset: number, size: number): boolean {
    const { stack, subject } = this.scene;
    const written = this.written.get(stack.area);
    const bytes = Array.from({ length: size }, (_, index) => offset + index).filter((at) => written?.has(at));
    if (bytes.some((at) => this.exposed.has(at))) return true;
    return bytes.length > 0 && isAbandoned(this.depthOf(offset), size, subject.abi.redZone);
  }

  /** A probe stores what was there before, and so keeps nothing there. */
  private noteStackStore(offset: number, value: Term): void {
    const { stack, subject } = this.scene;
    const size = value.width / 8;
    const exposed = this.depthOf(offset) - subject.abi.redZone;
    if (exposed > 0 && value === this.contents(stack.area, offset, size)) return;
    for (let index = 0; index < size; index++) {
      if (index < exposed) this.exposed.add(offset + index);
      else this.exposed.delete(offset + index);
    }
  }

  private readOutside(anchor: Anchor, offset: number, size: number): void {
    const { readable } = anchor.area;
    const isStack = anchor === this.scene.stack;
    if (isStack && offset < readable.start) throw new Suspicion();
    this.hasReadOutside = true;
    if (!faultsOfStrayLoad(this.reads, anchor.origin, readable, offset, size).some((each) => this.paths.holds(each)))
      return;
    throw new Suspicion(
      isStack && this.reads === 'page' ? "it reads its caller's frame, which may end there" : undefined,
    );
  }

  private storeAt(anchor: Anchor, offset: number, value: Term): void {
    const area = this.enter(anchor, offset);
    const size = value.width / 8;
    if (!isInside(area.writable, offset, size)) throw new Suspicion();
    if (anchor === this.scene.stack) this.noteStackStore(offset, value);
    if (this.hasReadOutside) this.generation++;
    this.hasReadOutside = false;
    const written = this.written.get(area) ?? new Map<number, Piece>();
    this.written.set(area, written);
    const piece = { start: offset, value };
    this.stores.push({ area, piece, generation: this.generation });
    for (let at = offset; at < offset + size; at++) written.set(at, piece);
  }
}
