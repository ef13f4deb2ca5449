/** Accounts of calls that the CPU ended, or could not carry on with. */

import type { Stop } from '../engines/machine.ts';
import { unicornMayRun } from '../engines/unicorn/support.ts';
import type { Observation } from '../harness/observe.ts';
import type { Subject } from '../harness/subject.ts';
import { entryFor } from '../semantics/table.ts';
import { counted } from '../words.ts';
import { decode } from '../x86/decode.ts';
import type { Account } from './finding.ts';

const EXCEPTIONS: Partial<Record<Stop, [title: string, message: string, cause: string]>> = {
  misaligned: [
    'uses a misaligned vector operand',
    'needs an aligned address, and raises a general-protection fault',
    'movdqa, and nearly every SSE instruction with a memory operand, needs an aligned address. Use movdqu for a pointer that may not be aligned.',
  ],
  divide: [
    'divides wrongly',
    'divides by zero, or the quotient does not fit',
    'Check the divisor, and set the upper half of the dividend first.',
  ],
  invalid: [
    'runs an invalid instruction',
    'raises an invalid-opcode exception',
    'Control has reached a deliberate trap, data, or the middle of an instruction.',
  ],
  privileged: [
    'runs a privileged instruction',
    'raises a general-protection fault outside the kernel',
    'Control has reached data, or code that only a kernel may run.',
  ],
  breakpoint: [
    'hits a breakpoint',
    'raises a breakpoint exception',
    'Control has reached a leftover int3, or the padding between routines.',
  ],
};

export function accountOfException({ routine, abi }: Subject, { stop, stoppedAt: at, target }: Observation): Account {
  const known = EXCEPTIONS[stop];
  if (known) return { title: known[0], message: known[1], cause: known[2], at };
  const { next, flow } = decode(routine.program, at);
  if (target === next && flow !== 'return') {
    return {
      title: 'runs off the end of its code',
      message: 'is the last instruction, and control goes on past it',
      cause: 'A ret is missing on this path.',
      at,
    };
  }
  return {
    title: `${flow === 'return' ? 'returns' : 'jumps'} to a wild address`,
    message: `goes to ${Number.isSafeInteger(target) ? `0x${BigInt.asUintN(abi.bits, BigInt(target)).toString(16)}` : 'an impossible address'}, where there is no code`,
    cause:
      flow === 'return'
        ? 'The top of the stack is not the return address. Check that pushes and pops match on this path.'
        : 'The index into a jump table is out of range, or the target was never set.',
    at,
  };
}

export function accountOfEndlessness({ instructions, stoppedAt }: Observation): Account {
  return {
    title: 'never returns',
    message: `is still running after ${counted(instructions, 'instruction')}`,
    cause:
      'The loop makes no progress for this input, or steps over the value that would end it. Check the zero case and the exit test.',
    at: stoppedAt,
  };
}

/** Why the engine gives no verdict on a call. */
export function reasonForDoubt({ routine, engineName }: Subject, { obstacle, stoppedAt }: Observation): string {
  if (obstacle) return obstacle;
  const instruction = decode(routine.program, stoppedAt);
  const gap = routine.program.gaps.find(({ start, end }) => start < instruction.next && instruction.address < end);
  if (gap) return gap.reason;
  const [other, otherRuns] =
    engineName === 'builtin' ? ['unicorn', unicornMayRun(instruction)] : ['builtin', entryFor(instruction)];
  return `the ${engineName} engine cannot run this ${instruction.mnemonic} faithfully${otherRuns ? `; try --engine ${other}` : ''}`;
}
