/** All that a path holds, by name, so that two paths at one head can be compared. */

import { ALL_REGISTERS, slotOf } from '../../../engines/symbolic/registers.ts';
import { extract, resize } from '../../../engines/symbolic/terms/slices.ts';
import type { Term } from '../../../engines/symbolic/terms/term.ts';
import { flagRegister } from '../../../ir/registers.ts';
import { RSP } from '../../../x86/registers.ts';
import type { Path } from '../path/path.ts';
import { passingData } from '../path/symbols.ts';
import { bitFor } from './liveness.ts';

export interface Place {
  name: string;
  /** Whether it may hold a size or an address. */
  takesNumbers: boolean;
  isStackPointer?: boolean;
  /** Its bit in a set of live registers; 0 if it always counts as live. */
  bit: number;
  read(path: Path): Term;
  write(path: Path, value: Term): void;
}

const DIRECTION = flagRegister('df');
const ARITHMETIC_FLAGS = ALL_REGISTERS.filter((each) => each.op === 'flag' && each.flag !== 'df');

const REGISTERS: Place[] = ALL_REGISTERS.filter((each) => !ARITHMETIC_FLAGS.includes(each)).map((register) => {
  const isGeneral = register.op === 'gpr';
  return {
    name: `register ${slotOf(register)}`,
    takesNumbers: isGeneral,
    bit: isGeneral ? bitFor(register) : 0,
    isStackPointer: isGeneral && register.index === RSP,
    read: ({ machine, setting }) =>
      isGeneral ? extract(machine.get(register), 0, setting.calls.subject.abi.bits) : machine.get(register),
    write: ({ machine }, value) => machine.write(slotOf(register), isGeneral ? resize(value, 64) : value),
  };
});

const piecesOf = ({ frame }: Path): [number, Term][] => [...frame].sort(([a], [b]) => a - b);

export const placesOf = (path: Path): Place[] => [
  ...REGISTERS,
  ...piecesOf(path).map(
    ([at, { width }]): Place => ({
      name: `stack ${at} ${width}`,
      takesNumbers: width <= 64,
      bit: 0,
      read: ({ frame }) => frame.get(at) as Term,
      write: (into, value) => {
        into.frame = new Map(into.frame).set(at, value);
      },
    }),
  ),
];

/** Paths share a head only if this is the same, and then they have the same places. */
export const layoutOf = (path: Path): string =>
  [
    path.at,
    path.isRepeating,
    path.allocation,
    path.returns,
    path.machine.get(DIRECTION).min,
    path.buffers.written.length,
    path.variables.fingerprint(),
    piecesOf(path).map(([at, { width }]) => `${at}+${width}`),
  ].join(' ');

export const FLAG_BITS: number = ARITHMETIC_FLAGS.reduce((all, flag) => all | bitFor(flag), 0);

export function forgetFlags({ machine }: Path): void {
  for (const flag of ARITHMETIC_FLAGS)
    machine.write(slotOf(flag), resize(passingData({ name: `flag ${slotOf(flag)}`, width: 1 }), 32));
}
