/** Reads `--arguments`, `--result` and `--clobbers`, and applies them to an ABI. */

import type { Contract } from '../../contracts/contract.ts';
import { rolesOf, signatureOf } from '../../contracts/roles.ts';
import { InputError } from '../../errors.ts';
import { integerNamed } from '../../signature/integers.ts';
import { counted } from '../../words.ts';
import {
  type Abi,
  type ArgumentPlace,
  firstStackOffset,
  itemsOf,
  type PrivateConvention,
  placesOf,
  registerName,
} from '../../x86/conventions.ts';
import { GPR_NAMES, RSP } from '../../x86/registers.ts';
import { resultSize } from '../rules/result.ts';

/** The highest offset from the stack pointer at which an argument can lie. */
const LAST_STACK_OFFSET = 64;

/** The names of a register's low 8, 4, 2 and 1 bytes. */
function namesOf(whole: string): string[] {
  if (/\d/.test(whole)) return [whole, `${whole}d`, `${whole}w`, `${whole}b`];
  const word = whole.slice(1);
  return [whole, `e${word}`, word, `${word.replace('x', '')}l`];
}

/** The register that a name means, which must have room for `size` bytes of what it `holds`. */
function registerFor(name: string, { bits }: Abi, size = 1, holds = ''): number {
  const index = GPR_NAMES.findIndex((whole) => namesOf(whole).includes(name));
  if (index < 0) throw new InputError(`"${name}" is not a general register`);
  const width = 8 >> namesOf(GPR_NAMES[index]).indexOf(name);
  if (bits === 32 && (index >= 8 || width === 8)) throw new InputError(`32-bit code has no ${name}`);
  if (index === RSP) throw new InputError(`${name} is the stack pointer`);
  if (width < size) throw new InputError(`${name} is too narrow for ${holds}; give ${registerName(index, bits)}`);
  return index;
}

function stackOffset(digits: string, abi: Abi): number {
  const [offset, word] = [Number(digits), abi.bits / 8];
  if (offset % word === 0 && offset >= word && offset <= LAST_STACK_OFFSET) return offset;
  throw new InputError(`an offset on the stack must be a multiple of ${word}, from ${word} to ${LAST_STACK_OFFSET}`);
}

/** A list may be longer than the signature, so that one list serves all the routines of a file. */
function readArguments(list: string, abi: Abi, contract: Contract): ArgumentPlace[] {
  const { parameters } = contract;
  const items = itemsOf(list);
  if (items.length < parameters.length) {
    const takes = `${signatureOf(contract)} takes ${counted(parameters.length, 'argument')}`;
    throw new InputError(`${takes}; give a place for each, and write stack for one on the stack`);
  }
  let stacked = 0;
  const places = items.map((item, index): ArgumentPlace => {
    const bits = integerNamed(parameters[index]?.type)?.bits;
    if (bits && bits > abi.bits)
      throw new InputError(`${parameters[index].name} takes two words, which no place can hold`);
    if (item === 'stack') return { offset: firstStackOffset(abi) + (abi.bits / 8) * stacked++ };
    const [, digits] = /^\[?[er]sp\+(\w+)\]?$/.exec(item) ?? [];
    if (digits) return { offset: stackOffset(digits, abi) };
    const { type = 'char', name } = parameters[index] ?? {};
    const size = type !== 'char' ? (bits ?? abi.bits) / 8 : contract.wide && name ? abi.wideUnit : 1;
    return { register: registerFor(item, abi, size, name) };
  });
  const keys = places.map((place) => JSON.stringify(place));
  const again = keys.findIndex((key, index) => keys.indexOf(key) < index);
  if (again >= 0) throw new InputError(`two arguments cannot both be in ${items[again]}`);
  return places.slice(0, parameters.length);
}

function readResult(text: string, abi: Abi, contract: Contract): number | undefined {
  const name = itemsOf(text).join();
  if (name !== 'none')
    return registerFor(name, abi, Math.min(resultSize(contract.returns, abi), abi.bits / 8), 'the result');
  if (rolesOf(contract).buffers.some((each) => each.writable)) return undefined;
  throw new InputError(`${contract.name} gives only a result, so there would be nothing to check`);
}

function readClobbers(list: string, abi: Abi): { gprs: number[]; vectors: number[] } {
  const items = itemsOf(list);
  if (items.includes('all')) return { gprs: abi.preserved, vectors: abi.preservedVectors };
  const isVector = (item: string): boolean => /^[xyz]mm([12]?\d|3[01])$/.test(item);
  return {
    gprs: items.filter((item) => !isVector(item)).map((item) => registerFor(item, abi)),
    vectors: items.filter(isVector).map((item) => Number(item.slice(3))),
  };
}

export const usualPlaces = (abi: Abi, { parameters }: Contract): ArgumentPlace[] =>
  placesOf(abi, parameters.length, (index) => integerNamed(parameters[index].type)?.bits === 64);

/** The ABI as the convention changes it. The registers of the arguments and the result need not be preserved. */
export function applyConvention(
  abi: Abi,
  contract: Contract,
  convention: PrivateConvention,
): { abi: Abi; places: ArgumentPlace[] } {
  function read<T>(part: keyof PrivateConvention, reader: (text: string, abi: Abi, contract: Contract) => T, usual: T) {
    const text = convention[part];
    try {
      return text === undefined ? usual : reader(text, abi, contract);
    } catch (error) {
      throw error instanceof InputError ? new InputError(`--${part} ${text}: ${error.reason}`) : error;
    }
  }
  const places = read('arguments', readArguments, usualPlaces(abi, contract));
  const result = read('result', readResult, abi.result);
  const clobbers = read('clobbers', readClobbers, { gprs: [], vectors: [] });
  const given = places.flatMap((place) => ('register' in place ? [place.register] : []));
  const changed: Abi = {
    ...abi,
    title: `a private form of ${abi.title}`,
    arguments: given,
    result,
    preserved: abi.preserved.filter((index) => ![...given, result, ...clobbers.gprs].includes(index)),
    preservedVectors: abi.preservedVectors.filter((index) => !clobbers.vectors.includes(index)),
  };
  return { abi: changed, places };
}
