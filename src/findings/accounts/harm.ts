/** Accounts of harm to what the caller relies on. */
import { gprOffset, STATE, vectorOffset } from '../../engines/state.ts';
import type { Access } from '../../harness/memory/fence.ts';
import type { Observation } from '../../harness/observe.ts';
import type { Subject } from '../../harness/subject.ts';
import { counted, joined } from '../../words.ts';
import { ownedStack, registerName } from '../../x86/conventions.ts';
import { decode } from '../../x86/decode.ts';
import { PAGE } from '../../x86/image.ts';
import { flagMask, RSP } from '../../x86/registers.ts';
import { changes, lastTo } from '../blame.ts';
import type { Account } from '../finding.ts';

function causeOfImbalance({ abi, places, popped, routine }: Subject, { stack, stoppedAt }: Observation): string {
  const word = abi.bits / 8;
  const { flow, stackChange } = decode(routine.program, stoppedAt);
  const dropped = stackChange - word;
  if (flow !== 'return' || dropped - popped !== stack.error) return 'On this path the pushes and pops do not match.';
  if (popped > 0) return `Under ${abi.title} the routine removes its own arguments, so it must end with ret ${popped}.`;
  const isStdcall = abi.bits === 32 && dropped === ownedStack(abi, places) - word;
  const advice = isStdcall ? ' If its callers expect it to remove them, say so with --abi stdcall.' : '';
  return `Under ${abi.title} the caller removes the arguments, so ret takes no operand.${advice}`;
}

function accountOfStack(subject: Subject, seen: Observation): Account {
  const { stack, stoppedAt } = seen;
  if (stack.error === 0) {
    const cause = 'A store to the stack hit the return address. Check the offsets of local variables.';
    return {
      title: 'overwrites its return address',
      message: 'returns through a return address that has been changed',
      cause,
      at: stoppedAt,
    };
  }
  return {
    title: 'leaves the stack unbalanced',
    message: `returns with ${registerName(RSP, subject.abi.bits)} ${counted(Math.abs(stack.error), 'byte')} too ${stack.error > 0 ? 'high' : 'low'}`,
    cause: causeOfImbalance(subject, seen),
    at: stoppedAt,
  };
}

const STATE_HARM = {
  'x87-stack': {
    title: 'leaves the x87 registers in use',
    message: 'returns with the x87 stack not empty',
    cause:
      "The caller's x87 arithmetic can then overflow that stack, and give NaN. Follow MMX code with emms on every path, and pop all that x87 code pushes.",
  },
  'x87-control': {
    title: 'does not preserve the x87 control word',
    message: 'returns with the x87 control word changed',
    cause: "It sets the caller's rounding and precision. Save it with fnstcw, and restore it with fldcw on every path.",
  },
  mxcsr: {
    title: 'does not preserve MXCSR',
    message: 'returns with a control bit of MXCSR changed',
    cause:
      "It sets the caller's rounding, flush-to-zero and exception masks. Save the caller's value with stmxcsr, and restore it with ldmxcsr on every path.",
  },
  'alignment-check': {
    title: 'leaves the alignment-check flag set',
    message: 'returns with the AC flag set',
    cause: "The caller's next unaligned access will raise SIGBUS. Restore the flags with popf on every path.",
  },
};

/** Of the two faults below the return address, only this one ends the call. */
export const skipsPage = ({ stop, stoppedAt, stack }: Observation, { at, address }: Access): boolean =>
  stop === 'refused' && at === stoppedAt && address < stack.entry - PAGE;

export function accountOfLostData({ abi }: Subject, { size, at }: Access): Account {
  const limit = abi.redZone > 0 ? `the ${abi.redZone}-byte red zone` : 'the stack pointer';
  return {
    title: `reads data back from below ${abi.redZone > 0 ? 'the red zone' : limit}`,
    message: `loads ${counted(size, 'byte')} that lay below ${limit}`,
    cause: `A signal handler may overwrite that memory at any time. Lower ${registerName(RSP, abi.bits)} before storing there, and raise it only after the last load.`,
    at,
  };
}

/** For an access that Windows would not grow the stack for. */
export function accountOfSkippedPage({ stack }: Observation, { address, at }: Access): Account {
  return {
    title: 'skips a page of the stack',
    message: `touches the stack ${counted(stack.entry - address, 'byte')} below its return address, more than a page below anything touched before`,
    cause:
      'Windows grows a stack by one guard page at a time, so this access can fault. Call __chkstk before making a frame of a page or more, or touch each page in turn.',
    at,
  };
}

export function accountOfHarm(subject: Subject, seen: Observation): Account {
  const { abi } = subject;
  const [first] = seen.harmed;
  if (!first || seen.stack.error !== 0) return accountOfStack(subject, seen);
  if (first.kind === 'direction') {
    return {
      title: 'leaves the direction flag set',
      message: 'returns with the direction flag set',
      cause: 'Every later string instruction in the program will run backward. Follow std with cld on every path.',
      at: lastTo(subject, seen, changes(STATE.rflags + 1, 1, flagMask('df') >> 8)),
    };
  }
  if (!('index' in first)) return { ...STATE_HARM[first.kind], at: seen.stoppedAt };
  const names = joined(seen.harmed.flatMap((each) => ('index' in each ? each.name : [])));
  return {
    title: `does not preserve ${names}`,
    message: `returns with ${names} changed`,
    cause: `Under ${abi.title} the caller keeps its own value in ${first.name}. Save it first and restore it on every path, in the reverse order, or use a scratch register.`,
    at: lastTo(
      subject,
      seen,
      first.kind === 'gpr' ? changes(gprOffset(first.index), 8) : changes(vectorOffset(first.index), 16),
    ),
  };
}

/** A call has one finding of each kind, which must not hide the other ways in which it breaks the convention. */
export function withOtherHarm(subject: Subject, seen: Observation, first: Account): Account {
  if (!seen.returned) return first;
  const registers = seen.harmed.filter((each) => 'index' in each);
  const groups = [registers, ...seen.harmed.filter((each) => !('index' in each)).map((each) => [each])];
  // With the stack out of step, the wrong values have been popped, and that is the same fault.
  const others = (seen.stack.error === 0 ? groups.filter(({ length }) => length > 0) : [[]])
    .map((harmed) => accountOfHarm(subject, { ...seen, harmed }))
    .filter(({ title }) => title !== first.title);
  if (others.length === 0) return first;
  return {
    ...first,
    title: [first, ...others].map(({ title }) => title).join(', and '),
    message: `${first.message}; it also ${joined(others.map(({ message }) => message))}`,
  };
}
