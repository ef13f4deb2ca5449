/** Does a standard function's work on one path's memory, from its meaning. It forks wherever a buffer may end. */
import type { Linear } from '../../contracts/meaning/linear.ts';
import { type Condition, lengthName, type Outcome, readableName, type Unit } from '../../contracts/meaning/meaning.ts';
import type { StandardContract } from '../../contracts/meaning/standard.ts';
import type { BufferRole } from '../../contracts/roles.ts';
import { atMost, below, equal } from '../../engines/symbolic/terms/comparisons.ts';
import { extract, resize } from '../../engines/symbolic/terms/slices.ts';
import { add, multiply, subtract } from '../../engines/symbolic/terms/sums.ts';
import { constant, type Term } from '../../engines/symbolic/terms/term.ts';
import type { Callee } from '../../harness/subject.ts';
import { Suspicion } from '../paths/endings.ts';
import type { Memory } from '../paths/memory.ts';
import type { Paths } from '../paths/paths.ts';
import type { Pointer } from '../paths/pointers.ts';
import { Inputs } from '../scene/situation.ts';
import { resultOf } from '../situations/results.ts';
import { conditionOf } from '../situations/tests.ts';

/** What a function needs of the path that calls it. */
export interface Caller {
  memory: Memory;
  paths: Paths;
  /** Takes one instruction from the budget. */
  repeat(): void;
}

/** Room for the carries of a sum of sizes. */
const SPARE_BITS = 4;

export class MeaningCall {
  /** What a function such as `strdup` would put in its block. */
  readonly block: Term[] = [];
  private readonly callee: Callee;
  private readonly caller: Caller;
  private readonly addresses: Term[] = [];
  private readonly scalars: Term[] = [];
  /** For each buffer: the units that were read, and where it lies, once it has been touched. */
  private readonly units: Term[][] = [];
  private readonly places: Pointer[] = [];
  /** The sizes that have one value on this path. */
  private readonly sizes: Record<string, number> = {};

  constructor(callee: Callee, values: Term[], caller: Caller) {
    const { roles, unit } = callee;
    this.callee = callee;
    this.caller = caller;
    for (const [slot, { isBuffer, index }] of roles.slots.entries())
      (isBuffer ? this.addresses : this.scalars)[index] = values[slot];
    for (const [index, { name, type, of, below: bound }] of roles.scalars.entries()) {
      const value = this.scalars[index];
      if (type === 'char') this.scalars[index] = extract(value, 0, 8 * unit);
      if (type === 'end') {
        this.refuseIf(below(value, this.addresses[of]));
        this.scalars[index] = subtract(value, this.addresses[of]);
      }
      if (bound === 0) continue;
      this.refuseIf(atMost(constant(bound, value.width), value));
      this.sizes[name] = Number(caller.paths.valueOf(value, 0n, BigInt(bound - 1)));
    }
  }

  /** Gives the result, unless that is nothing or a block. */
  make(): Term | undefined {
    const { callee, units, sizes } = this;
    for (const [index, role] of callee.roles.buffers.entries()) this.read(index, role);
    let { meaning } = callee.contract as StandardContract;
    while (meaning.kind === 'choice')
      meaning = this.caller.paths.holds(this.condition(meaning.condition)) ? meaning.ifSo : meaning.ifNot;
    if (meaning.kind === 'invalid') throw new Suspicion();
    this.write(meaning);
    if (!meaning.result || callee.returns === 'block') return undefined;
    return resultOf(meaning.result, sizes, { callee, units, termFor: this.unit })(this.addresses);
  }

  private refuseIf(condition: Term): void {
    if (this.caller.paths.holds(condition)) throw new Suspicion();
  }

  private placeOf(buffer: number): Pointer {
    this.places[buffer] ??= this.caller.memory.locate(this.addresses[buffer]);
    return this.places[buffer];
  }

  /** Reads all that the function may, as far as the terminator, the match or the limit. */
  private read(buffer: number, { name, type, count, fixedCount, until }: BufferRole): void {
    const { callee, caller, sizes } = this;
    const units: Term[] = [];
    const stopper = type === 'string' ? constant(0, 8 * callee.unit) : this.scalars[until];
    const limitName = callee.roles.scalars[count]?.name;
    const isAtLimit = (): boolean =>
      units.length === fixedCount ||
      (count >= 0 && caller.paths.holds(equal(this.named(limitName), constant(units.length, callee.abi.bits))));
    let hasStopped = false;
    while (type !== 'output' && !hasStopped) {
      if (isAtLimit()) {
        if (count >= 0) sizes[limitName] = units.length;
        break;
      }
      const { anchor, offset } = this.placeOf(buffer);
      caller.repeat();
      const unit = caller.memory.loadOwn(anchor, offset + units.length * callee.unit, callee.unit);
      units.push(unit);
      hasStopped = stopper !== undefined && caller.paths.holds(equal(unit, stopper));
    }
    this.units[buffer] = units;
    sizes[readableName(name)] = units.length;
    sizes[lengthName(name)] = units.length - Number(hasStopped);
  }

  private write({ writes }: Outcome): void {
    const { callee, caller, sizes } = this;
    const { memory, paths } = caller;
    const { roles, unit, abi } = callee;
    const target = roles.buffers.findIndex((each) => each.writable);
    const start = roles.buffers[target]?.appends ? sizes[lengthName(roles.buffers[target].name)] : 0;
    let end = start;
    for (const { source, count } of writes) {
      const from = source.kind === 'copy' ? Number(this.size(source.from).value) : 0;
      const total = this.size(count);
      for (let done = 0; paths.holds(below(constant(done, abi.bits), total)); done++, end++) {
        const value = source.kind === 'copy' ? this.units[source.buffer][from + done] : this.unit(source.unit);
        caller.repeat();
        if (target < 0) this.block.push(value);
        else memory.storeAt(this.placeOf(target).anchor, this.placeOf(target).offset + end * unit, value);
      }
    }
    if (target >= 0 && end > start) this.refuseOverlap(target, end);
  }

  /** Areas are apart, and all that was read or written lay inside one. */
  private refuseOverlap(target: number, written: number): void {
    const { contract, unit } = this.callee;
    const { anchor, offset } = this.places[target];
    for (const [buffer, { length }] of this.units.entries()) {
      if (buffer === target || length === 0 || this.places[buffer].anchor !== anchor) continue;
      const distance = (this.places[buffer].offset - offset) / unit;
      const isAllowed = contract.overlap === 'any' || (contract.overlap === 'same' && distance === 0);
      if (!isAllowed && distance < written && -distance < length) throw new Suspicion();
    }
  }

  private named(name: string): Term {
    const { roles, abi } = this.callee;
    if (name in this.sizes) return constant(this.sizes[name], abi.bits);
    return this.scalars[roles.scalars.findIndex((each) => each.name === name)];
  }

  private size({ constant: start, factors }: Linear, width: number = this.callee.abi.bits): Term {
    return Object.entries(factors).reduce(
      (total, [name, factor]) => add(total, multiply(resize(this.named(name), width), constant(factor, width))),
      constant(start, width),
    );
  }

  private readonly unit = (unit: Unit): Term =>
    unit.kind === 'constant' ? constant(unit.value, 8 * this.callee.unit) : this.scalars[unit.scalar];

  private condition(condition: Condition): Term {
    const { unit, abi } = this.callee;
    if (condition.kind !== 'less') {
      const terms = { inputs: new Inputs(unit, abi.bits), size: (size: Linear) => this.size(size), unit: this.unit };
      return conditionOf(condition, terms, this.addresses);
    }
    // No size in a meaning is negative, but a sum of two may not fit in a register.
    const [left, right] = [condition.left, condition.right].map((each) => this.size(each, abi.bits + SPARE_BITS));
    return below(left, right);
  }
}
