import { bufferNear, pointerText } from '../findings/accounts/values.ts';
import { STACK_SIZE } from '../harness/memory/addresses.ts';
import type { BufferView, Observation } from '../harness/observe.ts';
import type { Subject } from '../harness/subject.ts';
import { symbolAt } from '../objects/locate.ts';

/** Beyond this, a number is more likely bits than a count. */
const LARGEST_COUNT = 1n << 25n;
/** Down to this, a 32-bit value is shown as a negative number too: the difference of two bytes. */
const SMALLEST_INT = -255n;

/** `block+3`, for an address in what malloc gave, or just past it. Several are numbered. */
export function blockPointerText({ library: { blocks } }: Observation, address: number): string | undefined {
  const index = blocks.findLastIndex((block) => address >= block.address && address <= block.address + block.size);
  if (index < 0) return undefined;
  const distance = address - blocks[index].address;
  return `block${blocks.length > 1 ? index + 1 : ''}${distance > 0 ? `+${distance}` : ''}`;
}

/** Names addresses and values by what they point at. */
export class Places {
  private readonly subject: Subject;
  private readonly observation: Observation;
  private readonly stack: number;
  /** Largest first, so that buffers which overlap are all counted from the object that holds them. */
  private readonly objects: BufferView[];

  constructor(subject: Subject, observation: Observation) {
    const { buffers, stack } = observation;
    this.observation = observation;
    this.subject = subject;
    this.stack = stack.entry;
    this.objects = buffers
      .map((view) => ({ ...view, extent: Math.max(view.size, view.extent) }))
      .toSorted((a, b) => b.extent - a.extent);
  }

  objectNear(address: number): BufferView | undefined {
    return bufferNear(this.objects, address);
  }

  isStack(address: number): boolean {
    return Math.abs(address - this.stack) < STACK_SIZE;
  }

  /** `s[3]`, `s[0..16)`, `the stack`, or a symbol. */
  range(address: number, size: number, object = this.objectNear(address)): string {
    if (!Number.isSafeInteger(address)) return 'a wild address';
    if (!object) return this.isStack(address) ? 'the stack' : (this.pointer(address) ?? this.number(BigInt(address)));
    const { unit } = this.subject;
    const start = address - object.address;
    if (start % unit !== 0 || size % unit !== 0) return `bytes ${start}..${start + size} of ${object.name}`;
    if (size === unit) return this.start(address, object);
    return `${object.name}[${start / unit}..${(start + size) / unit})`;
  }

  /** `s[16]`: the label of a row of bytes. */
  start(address: number, object: BufferView): string {
    const { unit } = this.subject;
    const start = address - object.address;
    return start % unit === 0 ? `${object.name}[${start / unit}]` : `byte ${start}`;
  }

  /** A register's value: `s+16`, `stack-8`, `-16`, `24 (0x18)` or `0x8080808080808080`. */
  value(value: bigint): string {
    const signed = BigInt.asIntN(this.subject.abi.bits, value);
    if (signed > -LARGEST_COUNT && signed < 10n) return `${signed}`;
    if (signed > 0n && signed < LARGEST_COUNT && !this.objectNear(Number(value)))
      return `${value} (${this.number(value)})`;
    const asInt = BigInt.asIntN(32, value);
    if (value >> 32n === 0n && asInt < 0n && asInt >= SMALLEST_INT) return `${this.number(value)} (${asInt})`;
    return this.pointer(Number(value)) ?? this.number(value);
  }

  private number(value: bigint): string {
    const digits = BigInt.asUintN(this.subject.abi.bits, value).toString(16);
    return `0x${digits.length > 12 ? digits.padStart(16, '0') : digits}`;
  }

  private pointer(address: number): string | undefined {
    const { routine, unit } = this.subject;
    if (this.objectNear(address)) return pointerText(this.objects, address, unit);
    const depth = address - this.stack;
    if (this.isStack(address)) return `stack${depth > 0 ? '+' : ''}${depth || ''}`;
    const isImage = address >= routine.program.base && address < routine.program.base + routine.program.image.length;
    return isImage ? symbolAt(routine.program, address) : blockPointerText(this.observation, address);
  }
}
