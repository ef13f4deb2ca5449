import { expect } from 'vitest';
import { assembleSource } from '../../src/assembler/assemble.ts';
import { InputError } from '../../src/errors.ts';
import { disassemble } from './compare.ts';

/** The tables of cases write a line end as ⏎, so that each case takes one line. */
export const unfolded = (source) => `${source.replaceAll('⏎', '\n')}\n`;

export const casesIn = (table) => table.trim().split('\n');

export const assembled = (source, options = {}) => assembleSource(source, { file: 'sample.s', ...options });

export const codeOf = ({ sections }) => sections.find(({ kind, bytes }) => kind === 'code' && bytes.length);

export async function instructionsOf(source, options = {}) {
  const { object } = await assembled(source, options);
  return disassemble(codeOf(object).bytes, object.bits);
}

export async function refusalOf(source, options = {}) {
  const error = await assembled(source, options).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  return error;
}
