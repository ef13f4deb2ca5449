/** Follows the data along the paths of code that has not been run. Constants and the stack are followed as numbers. */
import type { Load, Register, Store, Value } from '../ir/nodes.ts';
import { gprRegister } from '../ir/registers.ts';
import { registerName } from '../x86/conventions.ts';
import { decode, isCode } from '../x86/decode.ts';
import type { Image } from '../x86/image.ts';
import type { Instruction } from '../x86/instruction.ts';
import { RAX, RCX, RDI, RDX, RSI, RSP } from '../x86/registers.ts';
import { bytesOf, constantBytes, loadedInto, SIZES } from './bytes.ts';
import { constantDatum, copyOf, type Datum, given, rootOf } from './datum.ts';
import { type Domain, interpret, isSystemCall } from './interpret.ts';
import { FlowState } from './state.ts';

const [MOST_STEPS, MOST_DEPTH] = [3000, 4];
/** The stack pointer on entry, and how far the stack reaches to each side of it. */
const [STACK, STACK_REACH] = [0x7000_0000, 1 << 24];

const FOLDS: Partial<Record<Value['op'], (a: bigint, b: bigint) => bigint>> = {
  add: (a, b) => a + b,
  sub: (a, b) => a - b,
  and: (a, b) => a & b,
};

function numberIn(bytes: readonly Datum[]): bigint | undefined {
  if (bytes.some(({ constant }) => constant === undefined)) return undefined;
  return bytes.reduceRight((sum, { constant }) => (sum << 8n) | BigInt(constant as number), 0n);
}

/** One instruction, on the shortest path to it. */
export interface Visit {
  instruction: Instruction;
  /** Each address, and each byte that it computes or stores outside the stack. Copying and spilling are no uses. */
  used: Datum[];
  /** For a branch, its condition; for a `rep`, its count. */
  control?: Datum[];
}

export interface Terms {
  /** Whether a byte of the image may have changed since it was linked. */
  isVariable?(address: number): boolean;
  /** Whether to fall through every branch of the code that it starts in, though not of its callees. */
  isStraight?: boolean;
  /** Following fewer registers is quicker. */
  follows?(register: Register): boolean;
}

class Path extends FlowState implements Domain<Datum[]> {
  used: Datum[] = [];
  step = 0;
  /** Where the calls that are under way will return to. */
  returns: number[] = [];
  private readonly image: Image;
  private readonly terms: Terms;

  constructor(image: Image, terms: Terms) {
    super(image.bits);
    this.image = image;
    this.terms = terms;
  }

  fork(): Path {
    const [registers, memory] = [new Map(this.registers), new Map(this.memory)];
    return Object.assign(new Path(this.image, this.terms), { registers, memory, returns: this.returns });
  }

  follows(register: Register): boolean {
    return this.terms.follows?.(register) ?? true;
  }

  write(register: Register, bytes: Datum[]): void {
    this.used.push(...bytes.filter((each) => !rootOf(each).origin));
    this.set(register, bytes, this.step);
  }

  compute(value: Value, inputs: Datum[][]): Datum[] {
    // `cmov` and `bsf` mean to set their register, so what they would otherwise leave there is not followed.
    if (value.op === 'select' && value.b.op !== 'const') return bytesOf(value, inputs.with(2, inputs[1]), this.step);
    const fold = FOLDS[value.op];
    const [a, b] = fold ? inputs.map(numberIn) : [];
    const isKnown = fold && a !== undefined && b !== undefined;
    return isKnown ? constantBytes(fold(a, b), SIZES[value.type]) : bytesOf(value, inputs, this.step);
  }

  load(load: Load, address: Datum[]): Datum[][] {
    const start = this.locate(address);
    const bytes = Array.from({ length: load.size }, (_, at): Datum => {
      return start === undefined ? { step: this.step, inputs: [] } : copyOf(this.at(start + at), this.step, start + at);
    });
    return loadedInto(load, bytes);
  }

  store({ size }: Store, address: Datum[], data: Datum[][]): void {
    const start = this.locate(address);
    const bytes = data.flat().slice(0, size);
    if (start === undefined || Math.abs(start - STACK) > STACK_REACH) this.used.push(...bytes);
    else for (const [at, datum] of bytes.entries()) this.put(start + at, datum);
  }

  /** After a call of code that is not followed, which is taken to return and to change its arguments' registers. */
  skipCall({ stackChange }: Instruction): void {
    const unknown = Array(8).fill({ step: this.step, inputs: [] });
    const top = numberIn(this.gpr(RSP));
    for (const index of [RAX, RCX, RDX, ...(this.bits === 64 ? [RSI, RDI] : [])])
      this.write(gprRegister(index), unknown);
    if (top !== undefined) this.write(gprRegister(RSP), constantBytes(top - BigInt(stackChange), 8));
  }

  protected untouched(register: Register, key: string, byte: number): Datum {
    const isStack = register.op === 'gpr' && register.index === RSP;
    return isStack ? constantBytes(BigInt(STACK), 8)[byte] : given({ kind: 'unset', key, byte });
  }

  protected untouchedAt(address: number): Datum {
    const [offset, word] = [address - STACK, this.bits / 8];
    if (offset >= word && offset < STACK_REACH) {
      const byte = offset % word;
      return given({ kind: 'unset', key: `${registerName(RSP, this.bits)}+${offset - byte}`, byte });
    }
    const linked = this.terms.isVariable?.(address) ? undefined : this.image.image[address - this.image.base];
    return linked === undefined ? given({ kind: 'memory', address }) : constantDatum(linked);
  }

  private locate(address: Datum[]): number | undefined {
    this.used.push(...address);
    const known = numberIn(address);
    return known === undefined ? known : Number(known);
  }
}

function* successors(image: Image, instruction: Instruction, path: Path, terms: Terms): Generator<[number, Path]> {
  const { flow, next, target } = instruction;
  const { returns } = path;
  if (flow === 'return') {
    path.returns = returns.slice(1);
    if (returns.length > 0) yield [returns[0], path];
  } else if (flow === 'call' && isCode(image, target) && returns.length < MOST_DEPTH) {
    // 32-bit code calls the next instruction to learn its own address.
    if (target !== next) path.returns = [next, ...returns];
    yield [target, path];
  } else {
    const isCall = flow.endsWith('call') || isSystemCall(image, instruction);
    if (isCall) path.skipCall(instruction);
    if (isCall || flow === 'next' || flow === 'branch') yield [next, path];
    const isTaken = (flow === 'branch' || flow === 'jump') && (returns.length > 0 || !terms.isStraight);
    if (isTaken) yield [target, path.fork()];
  }
}

/** Visits each instruction once for each chain of calls, the nearest first. */
export function* explore(image: Image, entry: number, terms: Terms = {}): Generator<Visit> {
  const queue: [number, Path][] = [[entry, new Path(image, terms)]];
  const seen = new Set<string>();
  for (const [address, path] of queue) {
    const key = `${address} ${path.returns}`;
    if (seen.has(key) || !isCode(image, address) || seen.size >= MOST_STEPS) continue;
    seen.add(key);
    const instruction = decode(image, address);
    [path.used, path.step] = [[], seen.size];
    const control = interpret(image, instruction, path);
    yield { instruction, used: path.used, control };
    queue.push(...successors(image, instruction, path, terms));
  }
}

/**
 * The registers and stack slots whose values on entry the code uses, such as `rdi` or `esp+4`, the nearest use first.
 * A register that is only saved and restored is not among them.
 */
export function* inputsUsed(image: Image, entry: number): Generator<string> {
  const [seen, found] = [new Set<Datum>(), new Set<string>()];
  for (const { instruction, used, control = [] } of explore(image, entry)) {
    const pending = instruction.flow === 'return' ? used : [...used, ...control];
    for (const datum of pending) {
      if (seen.has(datum)) continue;
      seen.add(datum);
      pending.push(...datum.inputs);
      const { origin } = datum;
      // The rest of a register whose low byte has been set is no input.
      if (origin?.kind !== 'unset' || origin.byte > 0 || found.has(origin.key)) continue;
      found.add(origin.key);
      yield origin.key;
    }
  }
}
