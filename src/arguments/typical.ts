import type { Typical } from '../contracts/strategies/text.ts';
import { InputError } from '../errors.ts';
import { typicalCase } from '../harness/reference/measure.ts';
import type { Callee } from '../harness/subject.ts';
import { formatValues } from './format-case.ts';

function outputAt({ roles, contract }: Callee, overlap: number): string {
  const input = roles.buffers.find(({ type }) => type !== 'output');
  if (!input || !roles.buffers.some(({ type }) => type === 'output'))
    throw new InputError(`--overlap is for a function that copies, and ${contract.name} does not`);
  return `at:${input.name}${overlap < 0 ? '' : '+'}${overlap}`;
}

/** The typical call, as the arguments of `run`. `overlap` puts the output that many units after the input's start. */
export function typicalArguments(callee: Callee, { overlap, ...typical }: Typical & { overlap?: number }): string[] {
  const output = overlap === undefined ? '_' : outputAt(callee, overlap);
  return formatValues(callee, typicalCase(callee, typical), (index) =>
    callee.roles.buffers[index].type === 'output' ? output : undefined,
  );
}
