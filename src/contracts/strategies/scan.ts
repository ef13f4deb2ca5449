import { unitMask } from '../case.ts';
import type { Contract, StrategyName } from '../contract.ts';
import { mayStopEarly, type Roles } from '../roles.ts';
import { NONE, type Outline } from './outline.ts';
import type { Sketch } from './sketch.ts';
import { type Draw, Strategy, type Target } from './strategy.ts';

function targetOf({ seeks }: Contract, { buffers, scalars }: Roles, input: number | undefined): Target {
  if (input === undefined) return 'nothing';
  const role = buffers[input];
  const hasNeedle = scalars.some(({ type }) => type === 'char') || role.mostly >= 0 || Boolean(seeks?.length);
  if (hasNeedle && role.until < 0) return 'match';
  return mayStopEarly(role) && role.count >= 0 ? 'stop' : 'nothing';
}

/** Walks one buffer to its end, its terminator, or a value that it looks for. */
export class ScanStrategy extends Strategy {
  readonly name: StrategyName = 'scan';
  readonly target: Target;

  constructor(contract: Contract, roles: Roles, inputs: number[], other = NONE) {
    super(contract, roles, inputs, other);
    this.target = targetOf(contract, roles, inputs[0]);
  }

  drawer(sketch: Sketch): Draw {
    return (outline) => {
      sketch.begin(outline);
      this.drawInput(sketch, outline);
      sketch.finish(outline);
    };
  }

  protected drawInput(sketch: Sketch, { plain, dense }: Outline): void {
    const { data, position } = sketch;
    if (position === NONE || this.inputs.length === 0) return;
    const content = sketch.call.buffers[this.main];
    const length = sketch.lengthOf(this.main);
    if (position >= length) return;
    if (this.target !== 'match') {
      const value = data.awkward();
      if (!plain && (value | 0) !== data.needle) data.mark(content, position, value);
      return;
    }
    const { mostly, type } = this.roles.buffers[this.main];
    const value = mostly >= 0 ? data.other(mostly) : data.needle;
    if (value === 0 && type === 'string') return;
    // Two values that add up to nothing, or cancel under xor.
    const twin = mostly >= 0 ? -value & unitMask(sketch.signature.unit) : value;
    if (dense) data.fillWith(content, value);
    else data.scatter(content, position, length, value, twin, plain);
  }
}
