/** A routine that fails may only have been misread. Looks for another function or convention that it does follow. */
import type { Contract } from '../contracts/contract.ts';
import { CONTRACTS } from '../contracts/known.ts';
import { rolesOf } from '../contracts/roles.ts';
import { InputError } from '../errors.ts';
import { inputsUsed } from '../flow/explore.ts';
import { withHarness } from '../harness/harness.ts';
import { ABI_VIOLATION, INVALID, type Outcome, OVER_READ, WRONG_RESULT } from '../harness/kinds.ts';
import { observe } from '../harness/observe.ts';
import { typicalCase } from '../harness/reference/measure.ts';
import { calleeOf, type Subject, systemAbiOf } from '../harness/subject.ts';
import {
  ABI_NAMES,
  ABIS,
  type AbiName,
  type ArgumentPlace,
  conventionIn,
  conventionWords,
  type PrivateConvention,
  registerName,
} from '../x86/conventions.ts';
import { RSP } from '../x86/registers.ts';
import { sweep, WHOLE } from './running/runner.ts';

interface Reading extends PrivateConvention {
  contract: Contract;
  abi: AbiName;
}

export interface OtherReading {
  /** What must be added to the command. */
  options: string[];
  /** It passes a quick sweep, and not only a few plain calls. */
  passes: boolean;
}

const PLAIN_LENGTHS = [5, 21, 70];
const MOST_INPUTS = 5;
const MOST_SWEEPS = 4;

function* orders<T>(items: T[], count: number): Generator<T[]> {
  if (count === 0) yield [];
  else
    for (const [index, item] of items.entries())
      for (const rest of orders(items.toSpliced(index, 1), count - 1)) yield [item, ...rest];
}

const placeName = (place: ArgumentPlace, { abi }: Subject): string =>
  'register' in place ? registerName(place.register, abi.bits) : `${registerName(RSP, abi.bits)}+${place.offset}`;

const generalRegisters = ({ abi: { bits } }: Subject): string[] =>
  Array.from({ length: bits / 4 }, (_, index) => index)
    .filter((index) => index !== RSP)
    .map((index) => registerName(index, bits));

/** Where the code takes values from. Stack slots count only with no gap below them, since a gap is a miscount. */
function inputsOf(subject: Subject): string[] {
  const { routine, abi } = subject;
  const used = [...inputsUsed(routine.program, routine.entry)].map((name) =>
    name.replace(/^r(?=..$)/, (r) => (abi.bits === 32 ? 'e' : r)),
  );
  const slots = Array.from({ length: MOST_INPUTS }, (_, index) =>
    placeName({ offset: ((index + 1) * abi.bits) / 8 }, subject),
  );
  const gap = slots.findIndex((slot) => !used.includes(slot));
  const registers = generalRegisters(subject);
  return [...used.filter((name) => registers.includes(name)), ...slots.slice(0, gap)].slice(0, MOST_INPUTS);
}

/** Undefined if the convention has no room for the function. */
function readAs(subject: Subject, { contract, abi, ...convention }: Reading): Subject | undefined {
  try {
    const routine = { ...subject.routine, function: contract.name, abi, convention: conventionIn(convention) };
    return { ...subject, routine, ...calleeOf(contract, systemAbiOf(routine), routine.convention) };
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** All that goes wrong in a few plain calls. It stops at the first fault that `tolerated` does not hold. */
const plainOutcome = (subject: Subject | undefined, tolerated: Outcome = 0): Outcome =>
  subject
    ? withHarness(subject, (harness) =>
        PLAIN_LENGTHS.reduce(
          (all, length) =>
            all & ~tolerated ? all : all | (harness.call(typicalCase(subject, { length })) & ~OVER_READ),
          0,
        ),
      )
    : INVALID;

class Reader {
  private readonly subject: Subject;
  private readonly own: Reading;
  private readonly inputs: string[];
  /** It takes a value from where its caller puts none. */
  private readonly hasOtherInputs: boolean;

  constructor(subject: Subject) {
    const { contract, routine, places } = subject;
    this.subject = subject;
    this.own = { contract, abi: routine.abi, ...routine.convention };
    this.inputs = inputsOf(subject);
    this.hasOtherInputs = this.inputs.some((name) => !places.some((place) => placeName(place, subject) === name));
  }

  /** The readings under which plain calls are right, the plainest first. */
  *readings(outcome: Outcome): Generator<Reading> {
    const { subject, own } = this;
    const isLoose = subject.routine.guess?.isLoose;
    if (subject.abi.bits === 32 && outcome === ABI_VIOLATION)
      yield* this.ifRight({ ...own, abi: own.abi === 'cdecl' ? 'stdcall' : 'cdecl' });
    if (isLoose) yield* this.completed(own);
    if (outcome === ABI_VIOLATION) return;
    for (const reading of this.otherPlaces()) {
      // With the usual inputs, a result that is missing or a register that is lost is a fault of the routine's.
      yield* this.hasOtherInputs || isLoose ? this.completed(reading) : this.ifRight(reading);
    }
  }

  /** The registers that it takes values from, if it ignores where its first argument is, or its name promises little. */
  strangeInputs(): string[] {
    const { subject, inputs } = this;
    const registers = inputs.filter((name) => generalRegisters(subject).includes(name));
    const isStrange = subject.routine.guess?.isLoose || !inputs.includes(placeName(subject.places[0], subject));
    return this.hasOtherInputs && isStrange ? registers : [];
  }

  private *otherPlaces(): Generator<Reading> {
    const { subject, own, inputs, hasOtherInputs } = this;
    const { parameters, wide } = own.contract;
    const abis = ABI_NAMES.filter((abi) => ABIS[abi].bits === subject.abi.bits && abi !== own.abi);
    // A function with fewer parameters is no other reading: to ignore a limit is a fault.
    const larger = [...CONTRACTS.values()].filter(
      (each) =>
        hasOtherInputs &&
        each.wide === wide &&
        each.parameters.length > parameters.length &&
        each.parameters.length <= inputs.length &&
        rolesOf(each).buffers.length === subject.roles.buffers.length,
    );
    if (hasOtherInputs) for (const abi of abis) yield { contract: own.contract, abi };
    for (const contract of larger) for (const abi of [own.abi, ...abis]) yield { contract, abi };
    // To exchange two strings that are only read is to get the sign or the search wrong.
    const isSymmetric = subject.roles.buffers.length > 1 && !subject.roles.buffers.some((each) => each.writable);
    if (!hasOtherInputs && isSymmetric) return;
    const homes = subject.abi.bits === 32 ? [own.abi, ...abis] : [own.abi];
    for (const contract of [own.contract, ...larger])
      for (const order of orders(inputs, contract.parameters.length))
        for (const abi of homes) yield { contract, abi, result: own.result, arguments: order.join(',') };
  }

  private *ifRight(reading: Reading): Generator<Reading> {
    if (plainOutcome(readAs(this.subject, reading)) === 0) yield reading;
  }

  /** The reading, with the place of its result and the registers that it changes. */
  private *completed(reading: Reading): Generator<Reading> {
    const { subject } = this;
    const open = WRONG_RESULT | ABI_VIOLATION;
    const outcome = plainOutcome(readAs(subject, reading), open);
    if (outcome & ~open) return;
    const results = outcome & WRONG_RESULT ? ['none', ...generalRegisters(subject)] : [reading.result];
    for (const result of results) {
      const candidate = readAs(subject, { ...reading, result });
      if (!candidate || plainOutcome(candidate, ABI_VIOLATION) & ~ABI_VIOLATION) continue;
      const { harmed } = observe(candidate, typicalCase(candidate));
      const lost = harmed.flatMap((each) => (each.kind === 'gpr' ? registerName(each.index, subject.abi.bits) : []));
      yield* this.ifRight({ ...reading, result, clobbers: lost.join(',') || reading.clobbers });
      return;
    }
  }
}

function optionsFor({ contract, abi, ...convention }: Reading, { routine }: Subject): string[] {
  const hasOtherAbi = abi !== routine.abi || (abi === 'win64' && convention.arguments !== undefined);
  return [
    ...(contract.name === routine.function ? [] : ['--as', contract.name]),
    ...(hasOtherAbi ? ['--abi', abi] : []),
    ...conventionWords(convention),
  ];
}

/** For a routine whose plain calls go wrong. `inputs` are registers that point to a convention which was not found. */
export function otherReadingOf(subject: Subject): { reading?: OtherReading; inputs: string[] } {
  const isStandard = CONTRACTS.get(subject.contract.name) === subject.contract;
  const outcome = isStandard ? plainOutcome(subject, ABI_VIOLATION) : 0;
  if (outcome === 0) return { inputs: [] };
  const reader = new Reader(subject);
  const found: OtherReading[] = [];
  for (const reading of reader.readings(outcome)) {
    const { examples } = sweep(readAs(subject, reading) as Subject, {
      depth: 'quick',
      seed: 1,
      share: WHOLE,
      stopAtFirst: true,
    });
    found.push({ options: optionsFor(reading, subject), passes: examples.length === 0 });
    if (examples.length === 0 || found.length >= MOST_SWEEPS) break;
  }
  const reading = found.find((each) => each.passes) ?? found[0];
  return { reading, inputs: !reading && outcome & ~ABI_VIOLATION ? reader.strangeInputs() : [] };
}
