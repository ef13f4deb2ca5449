/** The options that say where buffers lie and what surrounds them. */

import { addMark, bytesOf, type Case, type Content, unitIn } from '../contracts/case.ts';
import { InputError } from '../errors.ts';
import { highestAddress, isFree } from '../harness/memory/addresses.ts';
import { INSIDE_PAGE } from '../harness/memory/huge.ts';
import type { Callee } from '../harness/subject.ts';
import { hex } from '../objects/locate.ts';
import { PAGE } from '../x86/image.ts';
import { parseBytes, type Sources } from './buffer-spec.ts';
import { parseCount } from './numbers.ts';

/** Each entry is `NAME=VALUE` for one buffer, or `VALUE` for all. */
export interface Placement {
  align?: string[];
  guard?: string[];
  at?: string[];
  before?: string[];
  after?: string[];
  junk?: number;
}

export interface Setup extends Placement {
  /** `NAME=VALUE` for a register, a flag or a word on the stack. */
  set?: string[];
}

export type BufferOption = Exclude<keyof Placement, 'junk'>;

/** A buffer that lies at a distance from another. */
export interface Alias {
  host: number;
  distance: number;
}

export interface Setting {
  option: BufferOption;
  buffer: number;
  value: string;
  isNamed: boolean;
}

const MAX_ALIGNMENT = 1024;

/** Prefixes an InputError's reason with what was being read. */
export function reading<T>(what: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw error instanceof InputError && !error.place ? new InputError(`${what}: ${error.reason}`) : error;
  }
}

export function settingsOf(placement: Placement, options: BufferOption[], { roles, contract }: Callee): Setting[] {
  const names = roles.buffers.map((each) => each.name);
  return options.flatMap((option) =>
    (placement[option] ?? []).flatMap((entry) => {
      const [, name, value = entry] = /^([A-Za-z_]\w*)=(.*)$/s.exec(entry) ?? [];
      if (name === undefined) return names.map((_, buffer): Setting => ({ option, buffer, value, isNamed: false }));
      if (names.includes(name)) return [{ option, buffer: names.indexOf(name), value, isNamed: true }];
      throw new InputError(
        `--${option} ${entry}: ${contract.name} has no buffer ${name}; choose from ${names.join(', ')}`,
      );
    }),
  );
}

/** The unit furthest from the buffer repeats to the edge of the page. */
export function surround(content: Content, { option, value }: Setting, unit: number, sources: Sources): void {
  const given = parseBytes(value, unit, sources);
  if (given.size === 0 || given.size > PAGE) throw new InputError(`give from 1 to ${PAGE} bytes`);
  const bytes = bytesOf(given, unit);
  const side = option === 'before' ? 'before' : 'after';
  content[side] = unitIn(bytes, side === 'before' ? 0 : bytes.length - unit, unit);
  const start = side === 'before' ? -bytes.length : content.size;
  for (let at = 0; at < bytes.length; at += unit) {
    if (unitIn(bytes, at, unit) !== content[side]) addMark(content, start + at, unitIn(bytes, at, unit));
  }
}

/** `home` is the page boundary that the buffer lies near. `extent` is how much of the buffer the call may touch. */
export function addressFor({ option, value }: Setting, home: number, extent: number, { abi }: Callee): number {
  if (option === 'at') return parseCount(value, highestAddress(abi.bits));
  if (option === 'align') return home + INSIDE_PAGE + parseCount(value, MAX_ALIGNMENT);
  const [, side, gap = '0'] = /^(end|start)(?:[-+](\d+))?$/.exec(value) ?? [];
  if (!side || /end\+|start-/.test(value))
    throw new InputError(`expected end, start, end-GAP or start+GAP, not "${value}"`);
  const distance = parseCount(gap, PAGE - 1);
  return home + (side === 'end' ? -extent - distance : distance);
}

export function checkAddresses({ buffers }: Case, { roles, abi, unit }: Callee): void {
  for (const [index, { address, size }] of buffers.entries()) {
    const where = `${roles.buffers[index].name} cannot lie at ${hex(address)}`;
    if (address % unit !== 0) throw new InputError(`${where}: wide characters are aligned to ${unit} bytes`);
    if (address !== 0 && !isFree({ start: address, end: address + size }, abi.bits)) {
      throw new InputError(`${where}: that is outside the address space, or taken by the program or its stack`);
    }
  }
}
