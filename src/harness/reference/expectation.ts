import { type Case, integerAt, scalarAt } from '../../contracts/case.ts';
import { IMPOSSIBLE_SIZE, type Span } from '../../contracts/contract.ts';
import { hasMeaning } from '../../contracts/meaning/standard.ts';
import { limitOf, stopperOf } from '../../contracts/roles.ts';
import { InputError } from '../../errors.ts';
import { castTo, integerNamed } from '../../signature/integers.ts';
import { MAX_BUFFER_SIZE } from '../memory/addresses.ts';
import type { Layout } from '../memory/layout.ts';
import type { Memory } from '../memory/memory.ts';
import type { Callee } from '../subject.ts';
import { OutOfBounds, type Region } from './region.ts';

/** More units than a buffer in the heap has. It keeps the numbers of a short call small, and so fast. */
const UNLIMITED = 1 << 30;

/** JavaScript's bit operators change a number from here on. */
const BIT_OPERATORS_REACH = 2 ** 31;
const MAY_BE_CUT =
  'the routine and the reference disagree on a call of gigabytes. Either may cut a number to 32 bits, as the bit ' +
  'operators of JavaScript do. If the reference is right for such calls, give the contract handlesGigabytes: true';

/** Why no valid caller makes a call. */
export interface Invalidity {
  why:
    | 'unterminated'
    | 'short'
    | 'null'
    | 'overlap'
    | 'index'
    | 'huge'
    | 'long'
    | 'reference'
    | 'assumption'
    | 'unlisted';
  /** The parameter at fault, or the assumption that does not hold. */
  name: string;
}

/** Spreading the arguments would cost more than most references do. */
function callWith(contract: { reference(...values: unknown[]): unknown }, values: unknown[]): unknown {
  if (values.length === 1) return contract.reference(values[0]);
  if (values.length === 2) return contract.reference(values[0], values[1]);
  return values.length === 3 ? contract.reference(values[0], values[1], values[2]) : contract.reference(...values);
}

type Buffers = Pick<Layout, 'regions' | 'block' | 'place'> & {
  memory: Pick<Memory, 'isWhole' | 'crowded' | 'refusal'>;
};

/** Works out what a call may touch, and what it must give. */
export class Expectation {
  result = 0;
  /** A 64-bit integer result, which no number holds exactly, as the bits of its register. */
  register = 0n;
  readonly isWide: boolean;
  invalidity: Invalidity = { why: 'reference', name: '' };
  private readonly callee: Callee;
  protected readonly layout: Buffers;
  private readonly scalars: number[];
  private readonly values: (Span | number | bigint)[];

  constructor(callee: Callee, layout: Buffers) {
    this.callee = callee;
    this.layout = layout;
    this.isWide = integerNamed(callee.returns)?.bits === 64;
    this.scalars = callee.roles.scalars.map(() => 0);
    this.values = callee.roles.slots.map(() => 0);
    if (layout.block) this.values.push(layout.block);
  }

  /** Lays the case out and runs the reference; false if the call is not valid. An output too small is made larger. */
  form(call: Case): boolean {
    this.layout.place(call);
    const { regions, memory } = this.layout;
    if (!this.readArguments(call)) return false;
    if (memory.refusal) return this.reject(memory.refusal.why, memory.refusal.name);
    for (let index = 0; index < regions.length; index++) if (!this.measure(regions[index])) return false;
    if (this.layout.block) this.layout.block.writableSize = 0;
    if (!this.consultReference()) return false;

    for (let index = 0; index < regions.length; index++) {
      const region = regions[index];
      if (region.writableSize > region.size) {
        if (region.address === 0) return this.reject('null', region.role.name);
        call.buffers[index].size = region.writableSize;
        return this.form(call);
      }
      const readableSize = region.readable * this.callee.unit;
      if (region.role.writable && !region.role.appends) region.keepUpTo(readableSize);
      region.extent = Math.max(readableSize, region.writableSize);
    }
    return !memory.crowded || this.mayOverlap();
  }

  /** Why the reference may be the one that is wrong, should the call in hand fail. */
  get doubt(): string | undefined {
    const { contract } = this.callee;
    const { memory, regions } = this.layout;
    if (memory.isWhole || hasMeaning(contract) || contract.handlesGigabytes) return undefined;
    const isBeyond = (value: Span | number | bigint): boolean =>
      typeof value === 'number' && value >= BIT_OPERATORS_REACH;
    return regions.some(({ size }) => isBeyond(size)) || this.values.some(isBeyond) ? MAY_BE_CUT : undefined;
  }

  protected reject(why: Invalidity['why'], name: string): false {
    this.invalidity = { why, name };
    return false;
  }

  private readArguments(call: Case): boolean {
    const { regions, memory } = this.layout;
    const { roles, abi, unit } = this.callee;
    for (let slot = 0; slot < roles.slots.length; slot++) {
      const { isBuffer, index } = roles.slots[slot];
      if (isBuffer) {
        this.values[slot] = regions[index];
        continue;
      }
      const { type, below, name, integer } = roles.scalars[index];
      if (integer) {
        const value = integerAt(call, index, integer);
        if (integer.values && !integer.values.includes(Number(value))) return this.reject('unlisted', name);
        this.values[slot] = integer.bits === 64 ? value : Number(value);
        continue;
      }
      const low = call.scalars[2 * index];
      const high = call.scalars[2 * index + 1];
      let value = low;
      if (type === 'char') value = (low << (32 - 8 * unit)) >>> (32 - 8 * unit);
      else if (high !== 0 || low < 0) value = high < 0 || abi.bits === 32 ? IMPOSSIBLE_SIZE : scalarAt(call, index);
      if (below > 0 && value >= below) return this.reject('index', name);
      this.values[slot] = value;
      if (type === 'char') this.scalars[index] = value | 0;
      else this.scalars[index] = memory.isWhole ? Math.min(value, UNLIMITED) | 0 : value;
    }
    return true;
  }

  private measure(region: Region): boolean {
    const { role } = region;
    region.length = region.readable = region.writableSize = 0;
    if (role.type === 'output') return true;
    // No version of C lets a function that allocates a copy be given NULL.
    if (region.address === 0 && this.layout.block) return this.reject('null', role.name);
    const held = region.size / this.callee.unit;
    const count = limitOf(role, this.scalars, region.size + 1);
    const stopper = stopperOf(role, this.scalars);
    const within = Math.min(count, held);
    const stop = stopper === undefined ? within : region.find(stopper, within);
    region.length = stop;
    if (role.appends) region.writableStart = stop * this.callee.unit;
    region.readable = stop < within ? stop + 1 : within;
    if (stop < within || count <= held || this.callee.contract.validates) return true;
    if (region.address === 0) return this.reject('null', role.name);
    return this.reject(role.type === 'string' ? 'unterminated' : 'short', role.name);
  }

  private consultReference(): boolean {
    const { contract } = this.callee;
    let result: unknown;
    try {
      result = callWith(contract as { reference(...values: unknown[]): unknown }, this.values);
    } catch (error) {
      return this.isTooSlow ? this.reject('long', contract.name) : this.referenceThrew(error);
    }
    // The reference may have caught what stopped it.
    if (this.isTooSlow) return this.reject('long', contract.name);
    if (result === undefined && (contract.returns !== 'void' || this.declinesLongCall))
      return this.reject('reference', contract.name);
    if (contract.returns === 'void') return true;
    const integer = integerNamed(contract.returns);
    if (integer && (typeof result === 'bigint' || Number.isSafeInteger(result))) {
      this.register = BigInt.asUintN(64, BigInt(result as bigint));
      this.result = Number(castTo(integer, this.register));
      return true;
    }
    if (integer || !Number.isInteger(result)) {
      throw new InputError(
        `contract ${contract.name}: its reference gave ${String(result)}, not ${integer ? 'a bigint or a safe integer' : 'a whole number'}`,
      );
    }
    // No valid caller asks for an answer that its type cannot hold.
    if (!this.layout.memory.isWhole && contract.returns === 'int' && result !== ((result as number) | 0))
      return this.reject('reference', contract.name);
    this.result = result as number;
    return true;
  }

  private get isTooSlow(): boolean {
    const { memory, regions } = this.layout;
    return !memory.isWhole && regions.some(({ isExhausted }) => isExhausted);
  }

  /** With no result, `undefined` is also a reference's usual answer. To write nothing in so long a call is to refuse it. */
  private get declinesLongCall(): boolean {
    const { memory, regions } = this.layout;
    return !memory.isWhole && regions.every(({ writableSize }) => writableSize === 0);
  }

  private referenceThrew(error: unknown): false {
    const { contract, roles, unit } = this.callee;
    if (!(error instanceof OutOfBounds)) {
      throw new InputError(`contract ${contract.name}: its reference threw ${String(error)}`);
    }
    for (const { role, readable } of this.layout.regions) {
      const count = role.count < 0 ? 0 : this.scalars[role.count];
      if (role.type === 'output' && count * unit > MAX_BUFFER_SIZE)
        return this.reject('huge', roles.scalars[role.count].name);
      if (role.appends && this.layout.regions.reduce((sum, { size }) => sum + size, 0) > MAX_BUFFER_SIZE)
        return this.reject('huge', role.name);
      if (role.type === 'bytes' && contract.validates && count > readable) return this.reject('short', role.name);
    }
    throw new InputError(
      `contract ${contract.name}: its reference ${error.message}, which the parameters do not allow`,
    );
  }

  protected mayOverlap(): boolean {
    const { overlap } = this.callee.contract;
    if (overlap === 'any') return true;
    for (const target of this.layout.regions) {
      for (const other of this.layout.regions) {
        const end = Math.min(target.address + target.writableSize, other.address + other.extent);
        const meets = other !== target && Math.max(target.address, other.address) < end;
        if (meets && !(overlap === 'same' && target.address === other.address))
          return this.reject('overlap', target.role.name);
      }
    }
    return true;
  }
}
