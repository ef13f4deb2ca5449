/** The blocks that one path has from `malloc`. Each is an area of its own, at an address that is a symbol. */
import { below, equal, equalsZero } from '../../engines/symbolic/terms/comparisons.ts';
import { allOf, and, anyOf, not, or } from '../../engines/symbolic/terms/logic.ts';
import { constant, FALSE, symbol, type Term, TRUE } from '../../engines/symbolic/terms/term.ts';
import { POOL_SIZE } from '../../harness/memory/addresses.ts';
import { PAGE } from '../../x86/image.ts';
import { Suspicion } from '../paths/endings.ts';
import type { Memory } from '../paths/memory.ts';
import { ALREADY_PROVED, type Paths } from '../paths/paths.ts';
import type { Anchor } from '../scene/anchors.ts';
import { Area } from '../scene/areas.ts';
import type { Scene } from '../scene/scene.ts';

const ENOMEM = 12;
/** The harness has no room for a block of more, so a routine cannot count on one. */
const LARGEST = POOL_SIZE - 8 * PAGE;

export class Blocks {
  private readonly scene: Scene;
  private readonly memory: Memory;
  private readonly paths: Paths;
  /** With their sizes. */
  private readonly live = new Map<Anchor, Term>();
  /** The sizes that were refused. */
  private readonly refused: Term[] = [];
  private requests = 0;
  private errnoBlock: Anchor | undefined;

  constructor(scene: Scene, memory: Memory, paths: Paths) {
    this.scene = scene;
    this.memory = memory;
    this.paths = paths;
  }

  /** Undefined on the path where it fails, which any allocation may. */
  allocate(size: Term, isCleared = false): Anchor | undefined {
    const { paths } = this;
    const name = `${isCleared ? 'cleared ' : ''}block ${this.requests++}`;
    if (!paths.holds(symbol({ name: `${name} is given`, width: 1 }))) return this.refuse(size);
    const known = size.max <= PAGE ? constant(paths.valueOf(size), size.width) : size;
    const block = this.add(name, known, isCleared);
    this.live.set(block, known);
    return block;
  }

  refuse(size: Term): undefined {
    this.refused.push(size);
    this.memory.storeAt(this.errno(), 0, constant(ENOMEM, 32));
  }

  errno(): Anchor {
    this.errnoBlock ??= this.add('errno', constant(4, this.scene.subject.abi.bits), false);
    return this.errnoBlock;
  }

  free(address: Term): void {
    if (this.paths.holds(equalsZero(address))) return;
    const block = this.liveAt(address);
    if (!block) throw new Suspicion();
    this.live.delete(block);
    this.memory.remove(block);
  }

  /** That a function such as `strdup` has returned a live block that starts as it should, or a due NULL. */
  isRightResult(address: Term, wanted: Term[]): Term {
    const { unit, roles, abi } = this.scene.subject;
    if (this.paths.holds(equalsZero(address))) {
      // A routine that asks for an absurd size always gets NULL, and must not pass for that.
      const isOver = (limit: number) => (size: Term) => below(constant(limit, abi.bits), size);
      const limits = this.scene.situation.scalars.filter((_, index) => roles.scalars[index].isLimit);
      const isExcused = or(not(anyOf(this.refused.map(isOver(LARGEST)))), anyOf(limits.map(isOver(POOL_SIZE / 2))));
      return and(this.refused.length > 0 ? TRUE : FALSE, isExcused);
    }
    const block = this.liveAt(address);
    if (!block) return FALSE;
    const hasRoom = not(below(this.live.get(block) as Term, constant(wanted.length * unit, abi.bits)));
    this.live.delete(block);
    return allOf([
      hasRoom,
      ...wanted.map((each, at) => equal(this.memory.contents(block.area, at * unit, unit), each)),
    ]);
  }

  /** Whether a block was neither freed nor returned. */
  get hasLeaked(): boolean {
    return this.live.size > 0;
  }

  /** The same for two paths only if their blocks are. */
  fingerprint(): string {
    const live = [...this.live].map(([{ name }, size]) => `${name} ${size.id}`);
    return `${this.requests} ${live} ${this.refused.map(({ id }) => id)}`;
  }

  private liveAt(address: Term): Anchor | undefined {
    const { anchor, offset } = this.memory.locate(address);
    return anchor && offset === 0 && this.live.has(anchor) ? anchor : undefined;
  }

  private add(name: string, size: Term, isCleared: boolean): Anchor {
    const { scene } = this;
    const extent = { start: 0, end: Math.min(Number(size.max), POOL_SIZE) };
    const byteAt = (position: number): Term => (isCleared ? constant(0, 8) : symbol({ name, width: 8, position }));
    const area = new Area({ name }, extent, 1, byteAt);
    area.writable = extent;
    const anchor = scene.anchorFor(name, area, PAGE, { bits: Math.log2(scene.subject.abi.blockAlignment), value: 0 });
    // Other scenes have the alignments that this one leaves out.
    if (!anchor.assumptions().every((each) => this.paths.holds(each))) throw ALREADY_PROVED;
    this.memory.add(anchor, size.isConstant && size.max <= POOL_SIZE ? undefined : size);
    return anchor;
  }
}
