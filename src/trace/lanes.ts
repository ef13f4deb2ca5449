/** Follows loaded bytes while each stays in its lane, so that a mask or a word can be shown under the bytes it stands for. */
import { type Domain, interpret } from '../flow/interpret.ts';
import type { Load, Register, Value } from '../ir/nodes.ts';
import type { Image } from '../x86/image.ts';
import type { Instruction } from '../x86/instruction.ts';
import type { RegisterWrite, StepAccess, StepMask, Word } from './recording.ts';
import { nameOfRegister, numberIn, type RegisterUse, registerIn } from './registers.ts';

/** Operations whose lane i comes from lane i of each input, but for a carry. */
const IN_PLACE: Value['op'][] = ['and', 'or', 'xor', 'add', 'sub', 'lanewise', 'bitselect'];
const FROM_NO_BLOCK: Value['op'][] = ['bytes', 'splat', 'spread'];
/** Two, as in memcmp. A mask of more blocks than that is shown under its register. */
const MOST_SOURCES = 2;
const SMALLEST_WORD = 4;

/** A general register, or 16 bytes of a vector register. */
interface Lanes {
  /** The loads that they come from. Undefined if there is no simple answer. */
  blocks?: Word[];
  /** Which 16 bytes of those loads. */
  part?: number;
  isLoaded?: boolean;
  isShuffled?: boolean;
  /** A compare that found nothing leaves zeros, which routines use again as the constant zero. */
  isLeftZero?: boolean;
}

function blocksOf(inputs: Lanes[]): Word[] | undefined {
  const distinct = new Map(inputs.flatMap(({ blocks = [] }) => blocks).map((block) => [block.address, block]));
  return inputs.every(({ blocks }) => blocks) && distinct.size <= MOST_SOURCES ? [...distinct.values()] : undefined;
}

export class LaneFollower implements Domain<Lanes> {
  private readonly registers = new Map<string, Lanes>();
  private step = { accesses: [] as StepAccess[], writes: [] as RegisterWrite[], size: 0 };
  /** The parts of a vector from which this step has gathered a bit for each lane of `size` bytes. */
  private gathered: (Lanes & { size: number })[] = [];

  /** Takes each step in turn, and sets the `word` of its writes. `read` is the registers that it reads. */
  next(
    image: Image,
    instruction: Instruction,
    read: readonly RegisterUse[],
    before: Uint8Array,
    writes: RegisterWrite[],
    accesses: StepAccess[],
  ): StepMask | undefined {
    const [target] = instruction.operands;
    [this.step, this.gathered] = [{ accesses, writes, size: target?.size }, []];
    if (writes.length > 0) interpret(image, instruction, this);
    for (const { kind, index, word } of writes)
      if (kind === 'gpr') this.registers.set(`${index}`, { blocks: word ? [word] : [] });
    const isMask = target?.kind === 'mask' || (target?.kind === 'gpr' && this.gathered.length > 0);
    const write = isMask && this.writeTo(target.kind, target.index);
    return write ? this.maskIn(write, read, before) : undefined;
  }

  follows({ op }: Register): boolean {
    return op !== 'flag' && op !== 'status';
  }

  read(register: Register): Lanes {
    if (register.op === 'vector') return this.registers.get(`${register.index}.${register.part}`) ?? {};
    return (register.op === 'gpr' && this.registers.get(`${register.index}`)) || { blocks: [] };
  }

  write(register: Register, lanes: Lanes): void {
    if (register.op === 'gpr') {
      const [write, { size }] = [this.writeTo('gpr', register.index), this.step];
      const word = lanes.blocks?.find(({ bytes }) => bytes.length === size && size >= SMALLEST_WORD);
      if (write && word) write.word = word;
    } else if (register.op === 'vector') {
      const { index, part } = register;
      const bytes = this.writeTo('vector', index)?.after.subarray(16 * part, 16 * part + 16) ?? new Uint8Array();
      const isMoved = lanes.isShuffled || (lanes.part ?? part) !== part;
      const isBroadcast = isMoved && bytes.every((byte, at) => byte === bytes[at % 4]);
      const isLeftZero = !lanes.isLoaded && !bytes.some(Boolean);
      this.registers.set(`${index}.${part}`, isBroadcast ? { blocks: [] } : isMoved ? {} : { ...lanes, isLeftZero });
    }
  }

  compute(value: Value, inputs: Lanes[]): Lanes {
    if (value.op === 'bitmask') this.gathered.push({ ...inputs[0], size: value.size });
    const operator = value.op === 'lanewise' ? value.operator : value.op;
    const isCleared = /^(xor|sub|eq)$/.test(operator) && inputs[0] === inputs[1];
    if (isCleared || FROM_NO_BLOCK.includes(value.op)) return { blocks: [] };
    if (!IN_PLACE.includes(value.op)) return value.type === 'v128' ? { isShuffled: true } : { blocks: [] };
    const isTest = /^(eq|gt)/.test(operator) && inputs.some((each) => each.isLoaded);
    const kept = inputs.filter(({ isLeftZero }) => !(isTest && isLeftZero));
    return { blocks: blocksOf(kept), part: kept.find((each) => each.part !== undefined)?.part };
  }

  load({ size, into }: Load): Lanes[] {
    const access = this.step.accesses.find((each) => !each.write && each.size === size);
    const blocks = access?.bytes ? [{ address: access.address, bytes: access.bytes }] : [];
    return into.map((_, part) => (access ? { blocks, part, isLoaded: true } : {}));
  }

  store(): void {}

  private writeTo(kind: string, index: number): RegisterWrite | undefined {
    return this.step.writes.find((each) => each.kind === kind && each.index === index);
  }

  /** One mask register made from others stands for no bytes. */
  private maskIn({ name, after }: RegisterWrite, read: readonly RegisterUse[], before: Uint8Array): StepMask {
    const [size, laneSize] = [16 * this.gathered.length, this.gathered[0]?.size ?? 1];
    const value = numberIn(after);
    const length = size / laneSize || Math.max(16, 2 ** Math.ceil(Math.log2(value.toString(2).length)));
    const blocks = blocksOf(this.gathered)?.filter(({ bytes }) => bytes.length >= size) ?? [];
    const inRegisters = read
      .filter(({ kind }) => kind === 'vector')
      .map((input) => ({ register: nameOfRegister(input, 64), bytes: registerIn(before, 'vector', input.index) }));
    return {
      name,
      bits: Array.from({ length }, (_, lane) => ((value >> BigInt(lane)) & 1n) === 1n),
      laneSize,
      sources: (blocks.length > 0 ? blocks : inRegisters).map((each) => ({
        ...each,
        bytes: each.bytes.slice(0, size),
      })),
    };
  }
}
