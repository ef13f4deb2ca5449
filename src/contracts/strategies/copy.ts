import type { Contract, StrategyName } from '../contract.ts';
import type { Roles } from '../roles.ts';
import { ANY, NONE, type Outline } from './outline.ts';
import { ScanStrategy } from './scan.ts';
import { ROOMY, type Sketch } from './sketch.ts';
import type { Target } from './strategy.ts';
import { codesOf } from './text.ts';

/** Walks one buffer, or none, and writes to another. */
export class CopyStrategy extends ScanStrategy {
  override readonly name: StrategyName = 'copy';
  declare readonly target: Target;
  /** A misplaced unit shows only among others that differ from it. */
  override readonly plainest = codesOf('abcdefghijklmnopqrstuvwxyz');
  /** The size that cuts a whole string short, as in `strlcpy`; or NONE. */
  protected readonly room: number;

  constructor(contract: Contract, roles: Roles, inputs: number[], other = NONE) {
    super(contract, roles, inputs, other);
    const { type, count } = roles.buffers[this.main];
    const room = roles.buffers.find(({ writable }) => writable)?.count ?? NONE;
    this.room = type === 'string' && count < 0 && roles.scalars[room]?.type === 'size' ? room : NONE;
    if (this.room !== NONE && this.target === 'nothing') this.target = 'room';
  }

  protected override drawInput(sketch: Sketch, outline: Outline): void {
    super.drawInput(sketch, outline);
    if (this.target === 'room') sketch.counts[this.room] = this.drawRoom(sketch, outline);
  }

  /** Room for the units before the position and a terminator, or for all, or to spare. */
  private drawRoom({ random, position }: Sketch, outline: Outline): number {
    if (outline.position !== ANY) return position + 1;
    if (position !== NONE) return position + random.below(3);
    return random.oneIn(4) ? ROOMY : outline.length + 1 + random.smallBelow(300);
  }
}
