import { InputError } from '../../errors.ts';
import type { Program } from '../../objects/program.ts';
import { decode, isCode } from '../../x86/decode.ts';
import { STATUS_FLAGS } from '../../x86/registers.ts';
import type { Heap } from '../heap.ts';
import { type Bus, type Engine, MAX_FUEL, type Machine, STOPS, type Stop } from '../machine.ts';
import { STATE } from '../state.ts';
import { type Compiled, type HostFunction, instantiate } from './binary/module.ts';
import type { Extent } from './blocks.ts';
import { hostFunctions } from './host.ts';
import { type Probe, translate } from './translate.ts';

const MAX_PROBES = 1 << 22;
const LEFT = STOPS.indexOf('left');

interface Translated {
  run: Compiled;
  address: number;
  extent: Extent;
  needsStatusFlags: boolean;
}

/** Translates code the first time that control arrives at it, and passes control between the translated units. */
class BuiltinMachine implements Machine {
  instructions = 0;
  vectorsUsed = 0;
  private readonly program: Program;
  private readonly heap: Heap;
  private readonly hosts: HostFunction[];
  private readonly units: Record<Extent, Map<number, Translated>> = {
    step: new Map(),
    routine: new Map(),
    continuation: new Map(),
  };
  /** Where `run` last started, which is where it nearly always starts. */
  private first: Translated | undefined = undefined;
  /** The part of the budget that has not been handed out as fuel. */
  private reserve = 0;
  private readonly probes: number;
  private readonly probeKeys: number[][] = [];

  constructor(program: Program, heap: Heap, bus: Bus) {
    this.program = program;
    this.heap = heap;
    this.hosts = hostFunctions(heap, bus, () => this.refuel());
    this.probes = heap.allocate(MAX_PROBES);
  }

  get stoppedAt(): number {
    return this.heap.words[STATE.stoppedAt >> 2];
  }

  run(budget: number): Stop {
    const { heap } = this;
    const { words } = heap;
    this.reserve = budget;
    this.instructions = words[STATE.repeats >> 2] = 0;
    let fuel = this.refuel();
    let stop = LEFT;
    if (this.first?.address !== this.lowRip()) this.first = this.unitAtRip('routine');
    for (let unit = this.first; unit; ) {
      stop = unit.run(fuel);
      fuel = words[STATE.fuel >> 2];
      const next = stop === LEFT ? this.unitAtRip('continuation') : undefined;
      if (next && fuel < 0) fuel += this.refuel();
      if (next && fuel < 0) stop = STOPS.indexOf('budget');
      else if (next && this.losesFlags(unit, next)) stop = STOPS.indexOf('unsupported');
      unit = stop === LEFT ? next : undefined;
    }
    this.reserve = 0;
    this.instructions -= fuel + words[STATE.repeats >> 2];
    return STOPS[stop];
  }

  step(): Stop {
    const unit = this.unitAtRip('step');
    this.instructions = unit ? 1 : 0;
    const stop = unit ? STOPS[unit.run(MAX_FUEL)] : 'left';
    return stop === 'left' && isCode(this.program, this.heap.getNumber(STATE.rip)) ? 'stepped' : stop;
  }

  takeCoverage(known?: ReadonlySet<number>): Set<number> {
    const { probeKeys } = this;
    const hits = this.heap.bytes.subarray(this.probes, this.probes + probeKeys.length);
    const reached = new Set<number>();
    for (let index = 0; index < hits.length; index++) {
      if (hits[index] === 0 || probeKeys[index].length === 0) continue;
      if (known) probeKeys[index] = probeKeys[index].filter((key) => !known.has(key));
      for (const key of probeKeys[index]) reached.add(key);
    }
    hits.fill(0);
    return reached;
  }

  dispose(): void {
    this.first = undefined;
    for (const units of Object.values(this.units)) units.clear();
  }

  /** Until the run ends, `instructions` counts the fuel handed out, less that which went on repeats. */
  private refuel(): number {
    const { words } = this.heap;
    const fuel = Math.min(this.reserve, MAX_FUEL) | 0;
    this.reserve -= fuel;
    this.instructions += fuel - words[STATE.repeats >> 2];
    words[STATE.repeats >> 2] = 0;
    return fuel;
  }

  /** A `ret` used as a jump, to code that reads the flags from before it. */
  private losesFlags(unit: Translated, next: Translated): boolean {
    return unit.extent === 'routine' && next.needsStatusFlags && decode(this.program, this.stoppedAt).flow === 'return';
  }

  /** Rip if it fits in 31 bits, as every address of code does; else a negative number. */
  private lowRip(): number {
    const { words } = this.heap;
    return words[(STATE.rip >> 2) + 1] === 0 ? words[STATE.rip >> 2] : -1;
  }

  private unitAtRip(extent: Extent): Translated | undefined {
    const rip = this.lowRip();
    if (rip < this.program.base || rip >= this.program.base + this.program.image.length) return undefined;
    return this.units[extent].get(rip) ?? this.compile(rip, extent);
  }

  private compile(address: number, extent: Extent): Translated | undefined {
    if (!isCode(this.program, address)) return undefined;
    const { body, needsFlags, vectors } = translate(
      this.program,
      address,
      extent,
      extent === 'step' ? undefined : this.probe,
    );
    this.vectorsUsed = Math.max(this.vectorsUsed, vectors);
    const { run } = instantiate(this.heap.memory, { run: body }, this.hosts);
    const unit = { run, address, extent, needsStatusFlags: (needsFlags & STATUS_FLAGS) !== 0 };
    this.units[extent].set(address, unit);
    return unit;
  }

  private readonly probe: Probe = (keys) => {
    if (this.probeKeys.length === MAX_PROBES) throw new InputError('the routine has too many paths to translate');
    const offset = this.probes + this.probeKeys.push(keys) - 1;
    this.heap.bytes[offset] = 0;
    return offset;
  };
}

export const builtinEngine: Engine = (program, heap, bus) => new BuiltinMachine(program, heap, bus);
