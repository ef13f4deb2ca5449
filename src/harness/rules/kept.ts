/** The caller's state, which a routine must leave as it found it. */
import type { Register, Status } from '../../ir/nodes.ts';
import { flagRegister, gprRegister, statusRegister, vectorPart } from '../../ir/registers.ts';
import { type Abi, registerName } from '../../x86/conventions.ts';
import { ALIGNMENT_CHECK, MXCSR } from '../../x86/registers.ts';
import type { Callee } from '../subject.ts';

/** One part of that state. Plain data. */
export type Kept = {
  name: string;
  register: Register;
  /** The bits of an i32 that count, if not all do. */
  bits?: number;
} & (
  | { kind: 'gpr' | 'vector'; index: number }
  | { kind: 'direction' | 'x87-stack' | 'x87-control' | 'mxcsr' | 'alignment-check' }
);

const status = (name: Status, bits?: number) => ({ register: statusRegister(name), bits });

const X87_STACK: Kept = { kind: 'x87-stack', name: 'the x87 stack', ...status('x87InUse') };
const EVERYWHERE: Kept[] = [
  { kind: 'direction', name: 'the direction flag', register: flagRegister('df') },
  { kind: 'x87-control', name: 'the x87 control word', ...status('x87Control') },
  { kind: 'mxcsr', name: 'MXCSR', ...status('mxcsr', MXCSR.control) },
  { kind: 'alignment-check', name: 'the alignment-check flag', ...status('systemFlags', ALIGNMENT_CHECK) },
];

/** All but the stack pointer, which must rise by `stackRise`. */
export const keptUnder = ({ preserved, preservedVectors, emptiesX87, bits }: Abi): Kept[] => [
  ...preserved.map(
    (index): Kept => ({ kind: 'gpr', index, name: registerName(index, bits), register: gprRegister(index) }),
  ),
  ...preservedVectors.map(
    (index): Kept => ({ kind: 'vector', index, name: `xmm${index}`, register: vectorPart(index, 0) }),
  ),
  ...(emptiesX87 ? [X87_STACK] : []),
  ...EVERYWHERE,
];

/** How much higher the stack pointer must be after the return than on entry. */
export const stackRise = ({ abi, popped }: Callee): number => abi.bits / 8 + popped;
