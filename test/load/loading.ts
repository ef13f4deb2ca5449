import { createHash } from 'node:crypto';
import { parseArgs } from 'node:util';
import { expect } from 'vitest';
import { CONTRACTS } from '../../src/contracts/known.ts';
import { type LoadOptions, loadTargets } from '../../src/load/targets.ts';
import type { Routine } from '../../src/objects/routine.ts';

/** Loading needs only the contracts' names. */
export const functions = [...CONTRACTS.keys()];

export type TestOptions = Partial<LoadOptions>;

export const load = (target: string, options: TestOptions = {}): Promise<Routine[]> =>
  loadTargets([target], { functions, ...options });

export async function loadOne(target: string, options: TestOptions = {}): Promise<Routine> {
  const routines = await load(target, options);
  expect(routines).toHaveLength(1);
  return routines[0];
}

/** Loads what a routine's `replay` arguments name, reading them as the command line does. */
export function replayed({ replay }: Routine): Promise<Routine> {
  const [one, many] = [{ type: 'string' }, { type: 'string', multiple: true }] as const;
  const options = {
    as: one,
    abi: one,
    syntax: one,
    assembler: one,
    'compile-commands': one,
    symbol: many,
    with: many,
    define: many,
    include: { ...many, short: 'I' },
  } as const;
  const { values, positionals } = parseArgs({ args: replay, options, allowPositionals: true });
  const { symbol: symbols, define = [], include: includes, 'compile-commands': compileCommands, ...rest } = values;
  const defines = Object.fromEntries(
    define.map((each) => each.split('=')).map(([name, value]) => [name, BigInt(value)]),
  );
  return loadOne(positionals[0], { ...rest, symbols, defines, includes, compileCommands } as TestOptions);
}

/** All that decides how a routine runs and is reported. Notes are left out, since a replay infers nothing. */
export function essenceOf({ notes: _, guess: __, program, ...routine }: Routine): string {
  return JSON.stringify([routine, { ...program, image: createHash('sha1').update(program.image).digest('hex') }]);
}

export async function expectReplay(routine: Routine): Promise<void> {
  expect(essenceOf(await replayed(routine))).toBe(essenceOf(routine));
}
