import { InputError } from '../../errors.ts';
import type { Program } from '../../objects/program.ts';
import { isCode } from '../../x86/decode.ts';
import { STATUS_FLAGS } from '../../x86/registers.ts';
import type { Heap } from '../heap.ts';
import { type Bus, type Engine, type Machine, STOPS, type Stop } from '../machine.ts';
import { STATE } from '../state.ts';
import { type Compiled, type HostFunction, instantiate } from './binary/module.ts';
import { buildGraph, type Extent } from './blocks.ts';
import { hostFunctions } from './host.ts';
import { type Probe, translate } from './translate.ts';

const MAX_PROBES = 1 << 22;
/** More than any run could use, and still exact. */
const MAX_BUDGET = 2 ** 52;
const LEFT = STOPS.indexOf('left');

interface Translated {
  run: Compiled;
  /** Of its entry, in the image. */
  offset: number;
  needsStatusFlags: boolean;
  /** The addresses of the returns after which the status flags in the heap are stale. */
  forgetfulReturns: ReadonlySet<number>;
}

/** Translates code the first time that control arrives at it, and passes control between the translated units. */
class BuiltinMachine implements Machine {
  vectorsUsed = 0;
  private readonly program: Program;
  private readonly heap: Heap;
  private readonly hosts: HostFunction[];
  /** By the offset of their entry in the image. */
  private readonly units: Record<Extent, Map<number, Translated>> = {
    step: new Map(),
    routine: new Map(),
    continuation: new Map(),
  };
  /** Where `run` last started, which is where it nearly always starts. */
  private first: Translated | undefined = undefined;
  private budget = 0;
  /** Few routines can set the alignment-check flag, and only those pay for heeding it. */
  private checksAlignment = false;
  private readonly probes: number;
  private readonly probeKeys: number[][] = [];

  constructor(program: Program, heap: Heap, bus: Bus) {
    this.program = program;
    this.heap = heap;
    this.hosts = hostFunctions(heap, bus, program.base);
    this.probes = heap.allocate(MAX_PROBES);
  }

  get stoppedAt(): number {
    return this.program.base + this.heap.words[STATE.stoppedAt >> 2];
  }

  get instructions(): number {
    return this.budget - this.heap.getNumber(STATE.fuel) - this.repeats;
  }

  get repeats(): number {
    return this.heap.getNumber(STATE.repeats);
  }

  run(budget: number): Stop {
    this.heap.setNumber(STATE.repeats, 0);
    this.refuel(budget, 0);
    if (this.first?.offset !== this.ripOffset()) this.first = this.unitAtRip('routine');
    return this.runFrom(this.first);
  }

  resume(budget: number): Stop {
    this.refuel(budget, this.instructions + this.repeats);
    return this.heap.getNumber(STATE.fuel) < 0 ? 'budget' : this.runFrom(this.unitAtRip('continuation'));
  }

  step(budget = MAX_BUDGET): Stop {
    this.heap.setNumber(STATE.repeats, 0);
    this.refuel(budget, 0);
    const stop = STOPS[this.unitAtRip('step')?.run() ?? LEFT];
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
    this.forgetUnits();
  }

  private refuel(budget: number, spent: number): void {
    this.budget = Math.min(Math.floor(budget), MAX_BUDGET);
    this.heap.setNumber(STATE.fuel, this.budget - spent);
  }

  private runFrom(start: Translated | undefined): Stop {
    for (let unit = start; unit; ) {
      const stop = unit.run();
      if (stop !== LEFT) return STOPS[stop];
      const next = this.unitAtRip('continuation');
      if (next && this.heap.getNumber(STATE.fuel) < 0) return 'budget';
      // A `ret` used as a jump, to code that reads the flags from before it.
      if (next?.needsStatusFlags && unit.forgetfulReturns.has(this.stoppedAt)) return 'unsupported';
      unit = next;
    }
    return 'left';
  }

  /** Where rip is in the image, or -1. */
  private ripOffset(): number {
    const offset = this.heap.getNumber(STATE.rip) - this.program.base;
    return offset >= 0 && offset < this.program.image.length ? offset | 0 : -1;
  }

  private unitAtRip(extent: Extent): Translated | undefined {
    const offset = this.ripOffset();
    return offset < 0 ? undefined : (this.units[extent].get(offset) ?? this.compile(offset, extent));
  }

  private compile(offset: number, extent: Extent): Translated | undefined {
    const { program } = this;
    if (!isCode(program, program.base + offset)) return undefined;
    const graph = buildGraph(program, program.base + offset, extent);
    if (graph.popsFlags && !this.checksAlignment) {
      this.checksAlignment = true;
      this.forgetUnits();
    }
    this.vectorsUsed = Math.max(this.vectorsUsed, graph.vectors);
    const body = translate(program, graph, this.checksAlignment, extent === 'step' ? undefined : this.probe);
    const { run } = instantiate(this.heap.memory, { run: body }, this.hosts);
    const needsStatusFlags = (graph.blocks[0].liveIn & STATUS_FLAGS) !== 0;
    const unit = { run, offset, needsStatusFlags, forgetfulReturns: graph.forgetfulReturns };
    this.units[extent].set(offset, unit);
    return unit;
  }

  private forgetUnits(): void {
    this.first = undefined;
    for (const units of Object.values(this.units)) units.clear();
  }

  private readonly probe: Probe = (keys) => {
    if (this.probeKeys.length === MAX_PROBES) throw new InputError('the routine has too many paths to translate');
    const offset = this.probes + this.probeKeys.push(keys) - 1;
    this.heap.bytes[offset] = 0;
    return offset;
  };
}

export const builtinEngine: Engine = (program, heap, bus) => new BuiltinMachine(program, heap, bus);
