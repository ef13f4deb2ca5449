/** Runs an instruction's IR on the addresses that a resolver holds. Whatever else it does gives "unknown". */
import { type Domain, interpret, isSystemCall } from '../../flow/interpret.ts';
import type { Load, Value as Node, Register, Store } from '../../ir/nodes.ts';
import { decode } from '../../x86/decode.ts';
import type { Image } from '../../x86/image.ts';
import type { Flow, Operand } from '../../x86/instruction.ts';
import { type Definition, sectionOf } from '../library.ts';
import type { Relocation, Section } from '../object.ts';
import { relocationsIn } from '../walk.ts';
import { forgetStack, keyOf, type State } from './state.ts';
import { type Lookup, readStatic, targetOf } from './tables.ts';
import {
  add,
  addressIn,
  constantIn,
  join,
  multiply,
  number,
  STACK,
  UNKNOWN,
  type Value,
  type Values,
} from './values.ts';

const THROUGH_GOT: Relocation['kind'][] = ['got-relative', 'got-entry', 'got-absolute'];
/** The code is not linked, so its addresses go through the IR as numbers from here up, which no real code holds. */
const TOKEN = 0x7ace_5eed_0000;

const exactly = ([only, other]: Values): number | undefined =>
  only && !other && !only.origin && only.stride === 0 ? only.offset : undefined;

/** Carries out the instruction at a place on a state. */
export class Effect implements Domain<Values> {
  /** The addresses that it names and puts in a register. */
  taken: Values = [];
  private readonly state: State;
  private readonly place: Definition;
  private readonly lookup: Lookup;
  private readonly tokens: Value[] = [];
  /** A register that is read twice gives the same list, and no other does. */
  private readonly reads = new Map<number, Values>();
  private relocations: Relocation[] = [];
  private readsFlags = false;
  private hasLoaded = false;

  constructor(state: State, place: Definition, lookup: Lookup) {
    this.state = state;
    this.place = place;
    this.lookup = lookup;
  }

  apply(): { flow: Flow | 'system-call'; targets: Values; next: Values } {
    const { object, symbol } = this.place;
    const section = sectionOf(this.place) as Section;
    const base = section.loadOffset ?? 0;
    const image: Image = { bits: object.bits, base, image: section.bytes, code: [], gaps: [] };
    const instruction = decode(image, base + symbol.value);
    const { flow, operands, target } = instruction;
    const end = instruction.next - base;
    const here = (address: number) => addressIn(object, symbol.section as number, address - base);
    /** What a relocation makes of the last field, or of one before it. */
    const relocated = (isLast: boolean): Value | undefined => {
      const found = this.relocations.find(({ offset, size }) => (offset + size === end) === isLast);
      const bias = found?.kind === 'relative' ? end - found.offset : 0;
      return found && targetOf(object, found, found.addend + bias, this.lookup);
    };
    const linked = (operand: Operand): Operand => {
      if (operand.kind !== 'immediate' && operand.kind !== 'memory') return operand;
      const named = relocated(operand.kind === 'immediate' || operands.at(-1)?.kind !== 'immediate');
      if (operand.kind === 'immediate') return named ? { ...operand, value: BigInt(this.tokenFor(named)) } : operand;
      const isRelative = object.bits === 64 && (operand.base ?? operand.index) === undefined && !operand.thread;
      const start = named ?? (isRelative ? here(Number(BigInt.asIntN(64, operand.displacement))) : undefined);
      return start ? { ...operand, displacement: BigInt(this.tokenFor(start)) } : operand;
    };
    this.relocations = relocationsIn(section, symbol.value, end - symbol.value);
    this.readsFlags = instruction.flags.read !== 0;
    const next = here(instruction.next);
    const pushed = flow.endsWith('call') ? this.tokenFor(next) : instruction.next;
    const control = interpret(image, { ...instruction, operands: operands.map(linked), next: pushed }, this);
    if (instruction.repeat && flow === 'next' && operands[0]?.kind === 'memory') forgetStack(this.state);
    const targets = flow.startsWith('indirect') ? (control ?? UNKNOWN) : [relocated(true) ?? here(target)];
    return { flow: isSystemCall(image, instruction) ? 'system-call' : flow, targets, next: [next] };
  }

  follows({ op }: Register): boolean {
    return op === 'gpr';
  }

  /** An unknown number gets a name when it is first read, so that its copies move together. */
  read(register: Register): Values {
    if (register.op !== 'gpr') return UNKNOWN;
    const { index } = register;
    const named = (each: Value): Value =>
      each.origin || each.stride !== 1
        ? each
        : { ...each, multiplier: each.multiplier ?? 16 * this.place.symbol.value + index };
    const values = this.reads.get(index) ?? (this.state.get(index) ?? UNKNOWN).map(named);
    this.reads.set(index, values);
    this.state.set(index, values);
    return values;
  }

  write(register: Register, given: Values): void {
    if (register.op !== 'gpr') return;
    // Addresses that are counted from the global offset table are taken whole, so the table counts as 0.
    const values = this.relocations.some(({ kind }) => kind === 'got-base') ? [number(0)] : given;
    this.reads.delete(register.index);
    this.state.set(register.index, values);
    if (this.relocations.length > 0 || !this.hasLoaded) this.taken = values;
  }

  compute(node: Node, [a, b, c]: Values[]): Values {
    const { object } = this.place;
    if (node.op === 'const') {
      const value = Number(BigInt.asIntN(object.bits, node.value));
      const token = this.tokens[Number(node.value) - TOKEN];
      return token ? [token] : Number.isSafeInteger(value) ? [constantIn(object, value)] : UNKNOWN;
    }
    // Addresses are taken to fit in 32 bits wherever code cuts them to that.
    const isCut = node.op === 'and' && node.b.op === 'const' && node.b.value === 0xffff_ffffn;
    if (isCut || (node.op === 'sign_extend' && node.size === 4)) return a;
    if (node.op === 'add') return add(a, b);
    if (node.op === 'select') return this.readsFlags ? join(b, c) : UNKNOWN;
    if ((node.op === 'xor' || node.op === 'sub') && a === b && a !== UNKNOWN) return [number(0)];
    const right = b && exactly(b);
    if (right === undefined) return UNKNOWN;
    if (node.op === 'sub') return add(a, [number(-right)]);
    if (node.op === 'mul' || node.op === 'shl') return multiply(a, node.op === 'mul' ? right : 2 ** right);
    if (node.op !== 'and') return UNKNOWN;
    return a.every(({ origin }) => origin === STACK) ? a : multiply(UNKNOWN, right & -right);
  }

  load({ size, into }: Load, addresses: Values): Values[] {
    this.hasLoaded = true;
    const entry = this.relocations.find(({ kind }) => THROUGH_GOT.includes(kind));
    if (entry) return into.map(() => [targetOf(this.place.object, entry, 0, this.lookup)]);
    if (size !== 4 && size !== 8) return into.map(() => UNKNOWN);
    const loaded = addresses.flatMap((address) => {
      const stored = address.stride === 0 ? this.state.get(keyOf(address)) : undefined;
      if (address.origin === STACK) return stored ?? UNKNOWN;
      return [...(stored ?? []), ...readStatic(address, size, this.lookup)];
    });
    return into.map(() => join([], loaded));
  }

  store({ size }: Store, addresses: Values, [data]: Values[]): void {
    const values = size < 4 ? UNKNOWN : data;
    for (const address of addresses) {
      if (address.origin === STACK && (address.stride !== 0 || size > 8)) forgetStack(this.state);
      if (address.stride !== 0 || !address.origin) continue;
      const key = keyOf(address);
      this.state.set(key, addresses.length === 1 ? values : join(this.state.get(key) ?? UNKNOWN, values));
    }
  }

  private tokenFor(value: Value): number {
    return TOKEN + this.tokens.push(value) - 1;
  }
}
