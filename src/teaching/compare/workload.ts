/** The call that stands for a length: one in which the function has to go all the way. */

import { formatChar } from '../../arguments/numbers.ts';
import { formatHex } from '../../arguments/text.ts';
import { unitsToBytes } from '../../contracts/case.ts';
import type { BufferRole } from '../../contracts/roles.ts';
import { InputError } from '../../errors.ts';
import type { Callee } from '../../harness/subject.ts';

const codes = (text: string): number[] => Array.from(text, (letter) => letter.charCodeAt(0));
/** Its length is prime, so a copy that is out by a word or a vector shows. */
const TEXT = codes('abcdefghijklmnopqrstuvw');
const ABSENT = codes('zyx');

export interface Workload {
  length: number;
  /** Puts the output this many units after the start of the input. */
  overlap?: number;
}

/** The first length that is too long for a function whose length is an index. */
export const lengthBound = ({ roles }: Callee): number =>
  Math.min(...roles.scalars.map(({ below }) => below || Number.POSITIVE_INFINITY));

function outputAt({ roles, contract }: Callee, overlap: number): string {
  const input = roles.buffers.find(({ type }) => type !== 'output');
  if (!input || !roles.buffers.some(({ type }) => type === 'output'))
    throw new InputError(`--overlap is for a function that copies, and ${contract.name} does not`);
  return `at:${input.name}${overlap < 0 ? '' : '+'}${overlap}`;
}

/** Inputs are equal to one another, and hold nothing that the function looks for. */
export function argumentsFor(callee: Callee, { length, overlap }: Workload): string[] {
  const { roles, contract, unit } = callee;
  const fill = (count: number, values: number[]): string =>
    `fill:${count}:${formatHex(unitsToBytes(values.slice(0, Math.max(1, count)), unit))}`;
  const unsought = TEXT.filter((value) => !contract.seeks?.includes(value));
  const shared = overlap === undefined ? undefined : outputAt(callee, overlap);
  const buffer = ({ type, isSet, fixedCount, mostly }: BufferRole): string => {
    if (type === 'output') return shared ?? '_';
    if (isSet) return fill(ABSENT.length, ABSENT);
    return fill(fixedCount < 0 ? length : fixedCount, mostly < 0 ? unsought : [mostly]);
  };
  return roles.slots.map(({ isBuffer, index }) => {
    if (isBuffer) return buffer(roles.buffers[index]);
    const { type, of } = roles.scalars[index];
    if (type === 'char') return formatChar(ABSENT[0]);
    // A string needs room for its terminator.
    return type === 'end' ? `${length + Number(roles.buffers[of].type !== 'bytes')}` : `${length}`;
  });
}
