/** Causes in something that the routine uses, and that nothing has set. */
import { type Case, copyCase } from '../../contracts/case.ts';
import { copiesOf, type Datum, type Origin, originsOf, rootOf, sliceOf } from '../../flow/datum.ts';
import { failingAllocation } from '../../harness/caller/junk.ts';
import type { Observation } from '../../harness/observe.ts';
import type { Subject } from '../../harness/subject.ts';
import { joined } from '../../words.ts';
import { type ArgumentPlace, registerName } from '../../x86/conventions.ts';
import { FLAGS, GPR_NAMES, RAX, RSP } from '../../x86/registers.ts';
import { wrongBytesOf } from '../accounts/results.ts';
import { withJunk, withPlainChars } from '../variations.ts';
import { gprIn } from './follow.ts';
import type { Inquiry, Rule } from './inquiry.ts';
import { partName } from './registers.ts';

type Junk = Extract<Origin, { key: string }>;

/** The first step that reads a register's junk to some effect, and the bytes of it that are used. */
interface Use {
  origin: Junk;
  /** The step that left the junk, or -1. */
  since: number;
  step: number;
  bytes: number[];
}

/** What is wrong, and every address and branch on the way to it. */
function sinksOf({ flow, wrongResult, wrongBytes }: Inquiry): Datum[] {
  const wrong = wrongBytes ? [flow.state.at(wrongBytes.view.address + wrongBytes.offsets[0])] : (wrongResult ?? []);
  return [
    ...wrong.map((datum) => ({ step: datum.step, inputs: [datum] })),
    ...flow.accesses.map(({ pointer }) => pointer),
    ...flow.steps.flatMap(({ instruction, control }) => (instruction.flow !== 'return' && control) || []),
  ];
}

function usesOf(inquiry: Inquiry): Use[] {
  const uses = new Map<string, Use>();
  for (const datum of sliceOf(sinksOf(inquiry)).filter(({ isCopy, step }) => !isCopy && step >= 0)) {
    for (const input of datum.inputs) {
      const [{ origin, step: since }, move = datum] = copiesOf(input).reverse();
      if (!origin || !('key' in origin)) continue;
      // A register that is pushed and popped again has only been saved.
      const isSaved = inquiry.flow.steps[move.step].instruction.mnemonic === 'push';
      const { step } = isSaved || origin.kind === 'undefined' ? datum : move;
      const key = `${origin.key} ${origin.kind === 'undefined' ? '' : since}`;
      const known = uses.get(key);
      const use = known && known.step <= step ? known : { origin, since, step, bytes: [] };
      if (use.step === step && origin.kind === 'unset') use.bytes.push(origin.byte);
      uses.set(key, use);
    }
  }
  return [...uses.values()].sort((a, b) => a.step - b.step);
}

/** All that the finding at hand shows of a call, and nothing of the call's other findings. */
function symptomOf({ kind, fault, wrongBytes }: Inquiry, seen: Observation): string {
  if (fault) return `${seen.faults.find(({ outcome }) => outcome === fault.outcome)?.address}`;
  if (kind !== 'wrong-result' || !seen.returned) return `${seen.stop} ${seen.stop === 'left' && seen.target}`;
  if (!wrongBytes) return `${seen.result}`;
  return seen.buffers
    .map(({ after, address, low, writable }) => after.subarray(address - low, address - low + writable))
    .join();
}

const withStart = (call: Case, key: string, value: bigint): Case => ({
  ...copyCase(call),
  start: { ...call.start, [key]: value },
});

/** Calls that differ from this one only in that junk, or as nearly as a case can say. */
function variationsOf({ subject, seen: { call } }: Inquiry, { origin }: Use): Case[] {
  // A stand-in takes its junk from the case's, which also decides whether an allocation fails.
  if (origin.kind === 'clobbered')
    return failingAllocation(call.junk) > 0 ? [] : [0, 1, 2].map((junk) => withJunk(call, junk));
  const plain = origin.kind === 'unset' && origin.slot !== undefined ? withPlainChars(subject, call) : call;
  return [0n, origin.key.endsWith('f') ? 1n : (1n << 512n) - 1n].map((value) => withStart(plain, origin.key, value));
}

function placeText({ abi }: Subject, place: ArgumentPlace): string {
  return 'register' in place
    ? `in ${registerName(place.register, abi.bits)}`
    : `at [${registerName(RSP, abi.bits)}+${place.offset}]`;
}

/** If the junk serves as an address, names a pointer argument that the routine never uses. */
function missedArgument({ subject, flow }: Inquiry, { origin }: Use): string | undefined {
  const origins = originsOf(flow.accesses.map(({ pointer }) => pointer));
  const isUsed = (slot: number) => origins.some((each) => each.kind === 'argument' && each.slot === slot);
  const missed = subject.roles.slots.flatMap(({ name, isBuffer }, slot) =>
    isBuffer && !isUsed(slot) ? `${name} ${placeText(subject, subject.places[slot])}` : [],
  );
  const [first] = flow.accesses.filter(({ outcome }) => outcome);
  const inFault = first ? originsOf([first.pointer]) : [];
  const isBase =
    inFault.some((each) => 'key' in each && each.key === origin.key) &&
    !inFault.some((each) => each.kind === 'argument' && subject.roles.slots[each.slot].isBuffer);
  if (!isBase || missed.length === 0) return undefined;
  return `${subject.abi.title} passes ${joined(missed)}. If the routine is meant to be called another way, say so with --abi or --arguments.`;
}

function unsetText(inquiry: Inquiry, use: Use, { key, slot }: Extract<Origin, { kind: 'unset' }>): string {
  const { subject } = inquiry;
  const start = inquiry.Place(use.step);
  const { sources, instruction } = inquiry.flow.steps[use.step];
  const unsetBytes = sources
    .map(rootOf)
    .flatMap(({ origin }) => (origin?.kind === 'unset' && origin.key === key ? origin.byte : []));
  const [lowest, highest] = [Math.min(...unsetBytes, ...use.bytes), Math.max(...use.bytes)];
  const index = GPR_NAMES.findIndex((_, each) => registerName(each, subject.abi.bits) === key);
  if (slot !== undefined) {
    const { name } = subject.contract.parameters[slot];
    const low = subject.unit === 1 ? 'byte' : `${subject.unit} bytes`;
    const where = index < 0 ? `[${key}]` : key;
    return `${start} uses bits of ${where} above ${name}. Only the low ${low} of ${name} counts, and the rest can hold anything: use just that part${index < 0 ? '' : `, ${partName(index, subject.unit)}`}, or zero-extend it first.`;
  }
  if (index >= 0 && lowest > 0) {
    const sizes = instruction.operands.flatMap((each) =>
      each.kind === 'gpr' && each.index === index && each.size > highest ? each.size : [],
    );
    const [whole, set] = [sizes[0] ?? subject.abi.bits / 8, 2 ** Math.floor(Math.log2(lowest))].map((size) =>
      partName(index, size),
    );
    return `${start} reads ${whole}, but only ${set} has been set. The rest holds whatever the caller left there: clear it first, or load with movzx.`;
  }
  if ((FLAGS as string[]).includes(key)) return `${start} reads the flag ${key.toUpperCase()}, which nothing has set.`;
  const name = key.startsWith('zmm') ? key.replace('z', highest < 16 ? 'x' : highest < 32 ? 'y' : 'z') : key;
  const what = /[-+]/.test(key) ? `what was at [${key}] on entry` : name;
  return `${start} reads ${what}, which nothing has set. ${missedArgument(inquiry, use) ?? 'It holds whatever the caller left there.'}`;
}

function useText(inquiry: Inquiry, use: Use): string {
  const { origin, since, step } = use;
  if (origin.kind === 'unset') return unsetText(inquiry, use, origin);
  if (origin.kind === 'undefined') {
    const flag = origin.key.slice(-2).toUpperCase();
    return `${inquiry.Place(step)} reads the flag ${flag}, which ${inquiry.place(since)} leaves undefined. Processors differ in what they put there.`;
  }
  const name = origin.key.replace(/^zmm/, 'xmm');
  return `${inquiry.Place(step)} uses ${name} as the call of ${origin.callee} on ${inquiry.place(since)} left it. A call may change every scratch register: keep the value on the stack, or in a register that calls preserve.`;
}

/** Junk that makes a routine return before it looks at its input hides every other fault too. */
function skipsTheWork(other: Observation, seen: Observation): boolean {
  const usesInput = ({ buffers }: Observation) =>
    buffers.some(({ touched, address, low, extent }) =>
      touched.subarray(address - low, address - low + extent).some(Boolean),
    );
  return other.returned && other.resultIsRight && !wrongBytesOf(other) && usesInput(seen) && !usesInput(other);
}

/** The flow says which junk is used, and an experiment that the finding depends on it. */
export const junkIsUsed: Rule = (inquiry) => {
  const symptom = symptomOf(inquiry, inquiry.seen);
  const matters = (use: Use) =>
    variationsOf(inquiry, use).some((call) => {
      const seen = inquiry.observe(call);
      return seen && symptomOf(inquiry, seen) !== symptom && !skipsTheWork(seen, inquiry.seen);
    });
  const use = usesOf(inquiry).find(matters);
  return use && useText(inquiry, use);
};

export const resultIsUnset: Rule = (inquiry) => {
  const { subject, wrongResult } = inquiry;
  const first = wrongResult?.findIndex(({ origin }) => origin && 'key' in origin) ?? -1;
  if (!wrongResult || first < 0) return undefined;
  const index = subject.abi.result ?? RAX;
  const whole = partName(index, wrongResult.length);
  const { origin, step } = wrongResult[first];
  if (origin?.kind === 'clobbered')
    return `${whole} is not set after the call of ${origin.callee} on ${inquiry.place(step)}.`;
  if (wrongResult[0].step < 0) return `${whole} is never set, so the result is whatever the caller left there.`;
  const set = partName(index, first);
  return `${inquiry.Place(wrongResult[0].step)} sets only ${set}, but the result is all of ${whole}. The rest holds whatever the caller left there.`;
};

/** In 32-bit code, the usual sign of an argument's offset that has not allowed for a push. */
export const returnAddressIsUsed: Rule = (inquiry) => {
  const { subject, flow, seen } = inquiry;
  const loads = sliceOf([
    ...flow.accesses.map(({ pointer }) => pointer),
    ...flow.steps.flatMap(({ instruction, control }) => (instruction.flow === 'branch' && control) || []),
  ]);
  const load = loads.find(
    (each) => each.loadedFrom === seen.stack.entry && rootOf(each).origin?.kind === 'return-address',
  );
  const [first] = subject.places;
  if (!load || !('offset' in first)) return undefined;
  const depth = seen.stack.entry - Number(gprIn(flow.steps[load.step].before, RSP));
  const { name } = subject.contract.parameters[0];
  return `${inquiry.Place(load.step)} loads the return address, and uses it as an argument. At that point ${name} is ${placeText(subject, { offset: first.offset + depth })}.`;
};
