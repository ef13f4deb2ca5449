/** What one path has done to its stack, beyond what that holds. Offsets count from the stack pointer on entry. */
import { symbol } from '../../engines/symbolic/terms/term.ts';
import { isAbandoned } from '../../harness/rules/stack.ts';
import type { Abi } from '../../x86/conventions.ts';
import type { Anchor } from '../scene/anchors.ts';
import type { Piece } from '../scene/areas.ts';
import { skipsGuardPage } from './access-rules.ts';
import { Suspicion } from './endings.ts';
import type { Paths } from './paths.ts';

export class StackUse {
  private readonly anchor: Anchor;
  private readonly abi: Abi;
  private readonly paths: Paths;
  private deepest = 0;
  /** The bytes that were last changed while they lay below the red zone. */
  private readonly exposed = new Set<number>();
  /** Calls of the C library have left junk below each of these. The latest is last, and the lowest. */
  private spoiled: { end: number; serial: number }[] = [];

  constructor(anchor: Anchor, abi: Abi, paths: Paths) {
    this.anchor = anchor;
    this.abi = abi;
    this.paths = paths;
  }

  /** Whether an access here must be judged against the guard page. */
  isDeeper(offset: number): boolean {
    return this.abi.probesStack && offset < this.deepest;
  }

  touch(offset: number): void {
    if (!this.isDeeper(offset)) return;
    if (this.paths.holds(skipsGuardPage(this.anchor.origin, this.deepest, offset))) throw new Suspicion();
    this.deepest = offset;
  }

  /** For a load that gets these bytes of what the routine has stored, so far below the stack pointer. */
  judgeLoad(stored: number[], size: number, depth: number): void {
    if (stored.some((at) => this.exposed.has(at)) || isAbandoned(depth, size, this.abi.redZone)) throw new Suspicion();
  }

  noteStore(offset: number, size: number, depth: number): void {
    for (let index = 0; index < size; index++) {
      if (index < depth - this.abi.redZone) this.exposed.add(offset + index);
      else this.exposed.delete(offset + index);
    }
  }

  spoil(end: number): void {
    const serial = (this.spoiled.at(-1)?.serial ?? 0) + 1;
    this.spoiled = [...this.spoiled.filter((each) => each.end > end), { end, serial }];
  }

  /** What the C library has left in a byte, if it may have used it. */
  leftAt(position: number): Piece | undefined {
    const call = this.spoiled.findLast(({ end }) => position < end);
    return call && { start: position, value: symbol({ name: `left on the stack ${call.serial}`, width: 8, position }) };
  }

  fingerprint(): string {
    return `${this.deepest} ${[...this.exposed]} ${this.spoiled.flatMap(({ end, serial }) => [end, serial])}`;
  }
}
