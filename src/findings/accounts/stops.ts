/** Accounts of calls that the CPU ended, or could not carry on with. */

import type { Stop } from '../../engines/machine.ts';
import { unicornMayRun } from '../../engines/unicorn/support.ts';
import type { Observation } from '../../harness/observe.ts';
import type { Subject } from '../../harness/subject.ts';
import { contains, symbolAt } from '../../objects/locate.ts';
import { hasMeaning } from '../../semantics/table.ts';
import { counted, joined } from '../../words.ts';
import { decode } from '../../x86/decode.ts';
import { featuresLacking, reports } from '../../x86/levels.ts';
import type { Account } from '../finding.ts';

const EXCEPTIONS: Partial<Record<Stop, [title: string, message: string, cause?: string]>> = {
  misaligned: [
    'uses a misaligned vector operand',
    'needs an aligned address, and raises a general-protection fault',
    'movdqa, and nearly every SSE instruction with a memory operand, needs an aligned address. Use movdqu for a pointer that may not be aligned.',
  ],
  divide: ['divides wrongly', 'divides by zero, or the quotient does not fit'],
  invalid: ['runs an invalid instruction', 'raises an invalid-opcode exception'],
  privileged: [
    'runs a privileged instruction',
    'raises a general-protection fault outside the kernel',
    'Control has reached data, or code that only a kernel may run.',
  ],
  reserved: [
    'uses a reserved value',
    'raises a general-protection fault',
    'ldmxcsr and fxrstor must leave the upper 16 bits of MXCSR zero, and xgetbv needs the number of a register that exists in ecx.',
  ],
  'single-step': [
    'sets the trap flag',
    'sets the trap flag, which raises a debug exception after the next instruction',
    'Give popf only a value that pushf made, with the bits that you mean to change.',
  ],
  'alignment-check': [
    'makes an unaligned access while alignment is checked',
    'is not aligned, and the AC flag is set, so it raises SIGBUS',
    'An earlier popf has set the alignment-check flag.',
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
  const instruction = decode(routine.program, at);
  const { next, flow } = instruction;
  if (stop === 'absent') {
    const { cpu } = routine.program;
    const needed = featuresLacking(instruction, cpu);
    if (cpu && needed.every((feature) => reports(cpu, feature))) {
      return {
        title: 'uses an instruction that the system has not enabled',
        message: `needs ${joined(needed)}, which ${cpu} has but has not enabled, and raises an invalid-opcode exception`,
        cause:
          'Test OSXSAVE, bit 27 of ecx in leaf 1, and only then ask xgetbv whether the system saves the registers: 0x06 for AVX, and 0xe6 for AVX-512.',
        at,
      };
    }
    return {
      title: `uses an instruction that ${cpu} lacks`,
      message: `needs ${joined(needed)}, which ${cpu} lacks, and raises an invalid-opcode exception`,
      cause: 'Ask cpuid for that feature before taking this path, or check the routine with a higher --cpu.',
      at,
    };
  }
  if (target !== next && routine.program.sections.some((each) => each.kind !== 'code' && contains(each, target))) {
    return {
      title: 'goes to code that cannot run',
      message: `goes to ${symbolAt(routine.program, target)}, which is in a section that is not executable`,
      cause: 'Code must be in a section such as .text.',
      at,
    };
  }
  const isEndOfCode = routine.program.sections.some(({ kind, end }) => kind === 'code' && end === target);
  if ((target === next || isEndOfCode) && flow !== 'return') {
    return {
      title: 'runs off the end of its code',
      message:
        target === next
          ? 'is the last instruction, and control goes on past it'
          : 'goes to a label that has no instruction after it',
      cause: 'A ret is missing on this path.',
      at,
    };
  }
  return {
    title: `${flow === 'return' ? 'returns' : 'jumps'} to a wild address`,
    message: `goes to ${Number.isSafeInteger(target) ? `0x${BigInt.asUintN(abi.bits, BigInt(target)).toString(16)}` : 'an impossible address'}, where there is no code`,
    cause: flow === 'return' ? 'The top of the stack is not the return address.' : undefined,
    at,
  };
}

export function accountOfEndlessness({ instructions, repeats, library, stoppedAt }: Observation): Account {
  const more = [
    ...(repeats > 0 ? [counted(repeats, 'repeat of a string instruction', 'repeats of string instructions')] : []),
    ...(library.called.length > 0 ? [`its calls to ${joined(library.called)}`] : []),
  ];
  return {
    title: 'never returns',
    message: `is still running after ${joined([counted(instructions, 'instruction'), ...more])}`,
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
    engineName === 'builtin' ? ['unicorn', unicornMayRun(instruction)] : ['builtin', hasMeaning(instruction)];
  return `the ${engineName} engine cannot run this ${instruction.mnemonic} faithfully${otherRuns ? `; try --engine ${other}` : ''}`;
}
