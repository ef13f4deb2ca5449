/** The parts of the state on entry that a case sets outright, in place of its junk: `run --set NAME=VALUE`. */

import type { Heap } from '../../engines/heap.ts';
import { gprOffset, maskOffset, STATE, vectorOffset } from '../../engines/state.ts';
import { InputError } from '../../errors.ts';
import { integerNamed } from '../../signature/integers.ts';
import { didYouMean } from '../../suggest.ts';
import { registerName } from '../../x86/conventions.ts';
import { type Bits, FLAG_BITS, FLAGS, RSP, X87_CONTROL } from '../../x86/registers.ts';
import type { Callee } from '../subject.ts';

/** By the names that `--set` takes. Each value is unsigned. */
export type StartState = Readonly<Record<string, bigint>>;

/** So many bits, from a bit of the byte at an offset in the CPU's state or from the stack pointer. */
interface Field {
  onStack: boolean;
  offset: number;
  shift: number;
  width: number;
}

/** How far from the stack pointer a word may be set. The caller's frame ends the stack. */
const STACK_REACH = { below: 1 << 20, above: 496 };

function registerFields(bits: Bits): Map<string, Field> {
  const fields = new Map<string, Field>();
  const add = (name: string, offset: number, width: number, bit = 0) =>
    fields.set(name, { onStack: false, offset: offset + (bit >> 3), shift: bit & 7, width });
  for (let index = 0; index < bits / 4; index++)
    if (index !== RSP) add(registerName(index, bits), gprOffset(index), bits);
  for (let index = 0; index < (bits === 64 ? 32 : 8); index++) {
    for (const [size, letter] of [...'xyz'].entries()) add(`${letter}mm${index}`, vectorOffset(index), 128 << size);
  }
  for (let index = 0; index < 8; index++) add(`k${index}`, maskOffset(index), 64);
  add('mxcsr', STATE.mxcsr, 16);
  add('fpcw', STATE.x87Control, 16);
  for (const flag of FLAGS.filter((each) => each !== 'df')) {
    add(flag, STATE.rflags, 1, FLAG_BITS[flag]);
    add(`undefined-${flag}`, STATE.undefinedFlags, 1, FLAG_BITS[flag]);
  }
  return fields;
}

const registers: Partial<Record<Bits, Map<string, Field>>> = {};

function fieldOf(name: string, bits: Bits): Field {
  registers[bits] ??= registerFields(bits);
  const known = registers[bits].get(name);
  if (known) return known;
  const pointer = registerName(RSP, bits);
  const [, sign, digits] = new RegExp(`^${pointer}([-+])(0x[\\da-f]+|\\d+)$`).exec(name) ?? [];
  if (!sign) {
    const kinds = `; give a whole register, a flag, or a word on the stack such as ${pointer}-8`;
    throw new InputError(`${name} cannot be set${didYouMean(name, registers[bits].keys()) || kinds}`);
  }
  const offset = Number(digits) * (sign === '-' ? -1 : 1);
  if (offset < -STACK_REACH.below || offset > STACK_REACH.above)
    throw new InputError('that is too far from the stack pointer');
  return { onStack: true, offset, shift: 0, width: bits };
}

/** What fills a field whatever the case says, if anything does. Only an `int` leaves room for junk beside it. */
function occupantOf({ onStack, offset }: Field, { abi, contract, places }: Callee): string | undefined {
  if (onStack && offset === 0) return 'the return address';
  const index = places.findIndex((place) =>
    'offset' in place ? onStack && place.offset === offset : !onStack && gprOffset(place.register) === offset,
  );
  const parameter = contract.parameters[index];
  const bits = parameter?.type === 'char' ? 32 : (integerNamed(parameter?.type)?.bits ?? 64);
  return parameter && bits >= abi.bits ? `the argument ${parameter.name}` : undefined;
}

function parseSetting(text: string, callee: Callee): [string, bigint] {
  const [, name, sign, digits] =
    /^%?\[?([^=\]]+)\]?=(-?)(0x[\da-f]{1,128}|\d{1,160})$/.exec(text.toLowerCase().replaceAll(' ', '')) ?? [];
  if (!name) throw new InputError('give NAME=VALUE, with a whole number as the value');
  const field = fieldOf(name, callee.abi.bits);
  const occupant = occupantOf(field, callee);
  if (occupant) throw new InputError(`${name} holds ${occupant}`);
  const value = BigInt(digits) * (sign ? -1n : 1n);
  const unsigned = BigInt.asUintN(field.width, value);
  if (unsigned !== value && BigInt.asIntN(field.width, value) !== value) {
    throw new InputError(field.width === 1 ? 'a flag is 0 or 1' : `${name} holds only ${field.width} bits`);
  }
  return [name, unsigned];
}

/** Reads the values of `--set`. */
export function parseStart(settings: readonly string[] | undefined, callee: Callee): StartState | undefined {
  if (!settings?.length) return undefined;
  return Object.fromEntries(
    settings.map((text) => {
      try {
        return parseSetting(text, callee);
      } catch (error) {
        throw error instanceof InputError ? new InputError(`--set ${text}: ${error.reason}`) : error;
      }
    }),
  );
}

export const formatStart = (start: StartState): string[] =>
  Object.entries(start).map(([name, value]) => `${name}=${value < 10n ? value : `0x${value.toString(16)}`}`);

/** Sets the registers in the heap, and the stack through the heap offset of each of its bytes. */
export function applyStart(
  start: StartState,
  { bytes, words }: Heap,
  bits: Bits,
  stackByte: (offset: number) => number,
): void {
  for (const [name, value] of Object.entries(start)) {
    const { onStack, offset, shift, width } = fieldOf(name, bits);
    if (width === 1) bytes[offset] = (bytes[offset] & ~(1 << shift)) | (Number(value) << shift);
    for (let index = 0; index < width >> 3; index++) {
      const at = onStack ? stackByte(offset + index) : offset + index;
      bytes[at] = Number((value >> BigInt(8 * index)) & 0xffn);
    }
  }
  const { initial, settable } = X87_CONTROL;
  words[STATE.x87Control >> 2] = (words[STATE.x87Control >> 2] & settable) | (initial & ~settable);
}
