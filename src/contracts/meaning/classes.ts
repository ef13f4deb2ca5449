/**
 * Splits a function's valid calls into classes, such as "`memchr` finds c". The sizes are left free. A proof to some
 * length gives them each value in turn, and a proof for every length keeps them as symbols.
 *
 * Buffers and scalars are numbered as in a case; a block that the function allocates comes after the buffers.
 * Indices and counts are in units, and a range leaves out its end.
 */
import { type BufferRole, mayStopEarly, type Roles, rolesOf } from '../roles.ts';
import { type Amount, type Linear, linear, mayHold, minus, substitute, sum, variable, variablesIn } from './linear.ts';
import {
  type Answer,
  FOUND,
  lengthName,
  type Meaning,
  type Outcome,
  readableName,
  type Search,
  type Source,
  type Test,
  type Unit,
  ZERO,
} from './meaning.ts';
import type { StandardContract } from './standard.ts';

/** On entry, each unit of a buffer from `start` to `end` equals something, or each differs from it. */
export interface Fact {
  buffer: number;
  start: Linear;
  end: Linear;
  isEqual: boolean;
  /** A `buffer` stands for its unit at the same index. It is always an earlier one. */
  to: Unit | { kind: 'buffer'; buffer: number; ignoresCase: boolean };
}

export interface Segment {
  start: Linear;
  end: Linear;
  source: Source;
}

export interface CallClass {
  /** The whole numbers that tell its calls apart: size parameters, lengths such as `s.length`, and `k`, an index found. */
  sizes: string[];
  /** Each is at least 0. */
  constraints: Linear[];
  /** What else holds of the arguments, or does not. */
  tests: { test: Test; holds: boolean }[];
  /**
   * How many units each buffer has on entry; those that are written may be read too. One that `continues` is a string
   * whose end is left open: each later unit may be read if no unit before it is zero, as far as any limit.
   */
  buffers: { readable: Linear; continues?: boolean }[];
  /** Undefined for a `char`, which is any value that the tests allow. An `end` counts units from its buffer. */
  scalars: (Linear | undefined)[];
  facts: Fact[];
  /** The segments follow each other from `start` to `end`, and some may be empty. Nothing else may be written. */
  writes?: { buffer: number; start: Linear; end: Linear; segments: Segment[] };
  /** How what is written may overlap another buffer. Inputs may always overlap each other. */
  overlap: 'none' | 'same' | 'any';
  /** A search is left in it only for a set or a substring, or if the classes are not split by content. */
  result: Answer | Search | undefined;
  /** The length of a call is the greatest of these. */
  length: Linear[];
  /** For a search of strings: a class that holds this one, and says nothing of where they end. Several may share it. */
  broader?: CallClass;
}

/** A class in the making. `known` has the lengths and readable counts, in terms of the sizes. */
interface Draft extends Pick<CallClass, 'constraints' | 'tests' | 'facts'> {
  known: Record<string, Linear>;
}

const k = variable(FOUND);
const isLess = (a: Amount, b: Amount): Linear => minus(b, sum(a, 1));
const fact = (buffer: number, start: Amount, end: Amount, isEqual: boolean, to: Fact['to']): Fact => ({
  buffer,
  start: linear(start),
  end: linear(end),
  isEqual,
  to,
});

const distinct = <T>(all: T[]): T[] => [...new Map(all.map((each) => [JSON.stringify(each), each])).values()];

const joined = (draft: Draft, more: Partial<Draft>): Draft => ({
  known: { ...draft.known, ...more.known },
  constraints: [...draft.constraints, ...(more.constraints ?? [])],
  tests: [...draft.tests, ...(more.tests ?? [])],
  facts: [...draft.facts, ...(more.facts ?? [])],
});

const limitOf = ({ count }: BufferRole, { scalars }: Roles): Linear[] =>
  count < 0 ? [] : [variable(scalars[count].name)];

/** The ways in which a buffer may end: at its terminator or match, or at its limit. */
function endingsOf(role: BufferRole, buffer: number, roles: Roles): Partial<Draft>[] {
  const ending = (length: Linear, readable = length): Pick<Draft, 'known'> => ({
    known: { [lengthName(role.name)]: length, [readableName(role.name)]: readable },
  });
  const limits = role.fixedCount < 0 ? limitOf(role, roles) : [linear(role.fixedCount)];
  if (!mayStopEarly(role)) return [ending(role.type === 'output' ? linear(0) : limits[0])];
  const stopper: Unit = role.until < 0 ? ZERO : { kind: 'char', scalar: role.until };
  const length = variable(lengthName(role.name));
  return [
    ...limits.map((limit) => ({ ...ending(limit), facts: [fact(buffer, 0, limit, false, stopper)] })),
    {
      ...ending(length, sum(length, 1)),
      constraints: limits.map((limit) => isLess(length, limit)),
      facts: [fact(buffer, 0, length, false, stopper), fact(buffer, length, sum(length, 1), true, stopper)],
    },
  ];
}

/** The expressions in some plain data, with what is known put in. */
const withKnown = <T>(data: T, { known }: Draft): T =>
  data && JSON.parse(JSON.stringify(data, (_, value) => (value?.factors ? substitute(value, known) : value)));

function outcomesOf(meaning: Meaning, draft: Draft): { draft: Draft; outcome: Outcome }[] {
  if (meaning.kind === 'invalid') return [];
  if (meaning.kind === 'outcome') return [{ draft, outcome: withKnown(meaning, draft) }];
  const test = withKnown(meaning.condition, draft);
  const given = (holds: boolean): Partial<Draft> => {
    if (test.kind !== 'less') return { tests: [{ test, holds }] };
    return { constraints: [holds ? isLess(test.left, test.right) : minus(test.left, test.right)] };
  };
  return [true, false].flatMap((holds) =>
    outcomesOf(holds ? meaning.ifSo : meaning.ifNot, joined(draft, given(holds))),
  );
}

function classOf(contract: StandardContract, roles: Roles, draft: Draft, outcome: Outcome): CallClass {
  const { known, constraints, tests, facts } = draft;
  const written = roles.buffers.findIndex((each) => each.writable);
  const start = roles.buffers[written]?.appends ? known[lengthName(roles.buffers[written].name)] : linear(0);
  let end = start;
  const segments = outcome.writes.map(({ source, count }) => {
    const segment = { start: end, end: sum(end, count), source };
    end = segment.end;
    return segment;
  });
  // A function that checks its arguments must refuse them without a look at its source.
  const isNeeded = (buffer: number): boolean =>
    !contract.validates || segments.some(({ source }) => source.kind === 'copy' && source.buffer === buffer);
  const buffers = roles.buffers.map(({ name }, buffer) => ({
    readable: isNeeded(buffer) ? known[readableName(name)] : linear(0),
  }));
  const scalars = roles.scalars.map(({ name, type }) => (type === 'char' ? undefined : variable(name)));
  const isApart = tests.some(({ test, holds }) => test.kind === 'overlap' && !holds);
  const inputs = roles.buffers.filter(({ type }) => type !== 'output');
  return {
    sizes: variablesIn(...scalars.filter((each) => each !== undefined), ...Object.values(known), ...constraints),
    constraints: distinct(constraints).filter((each) => mayHold([isLess(each, 0)])),
    tests,
    buffers,
    scalars,
    facts,
    ...(segments.length > 0 && { writes: { buffer: written < 0 ? buffers.length : written, start, end, segments } }),
    overlap: isApart ? 'none' : (contract.overlap ?? 'none'),
    result: outcome.result,
    length: distinct(outcome.length ? [outcome.length] : inputs.map(({ name }) => known[lengthName(name)])),
  };
}

/** That the search would stop at each index from `start` to `end`, or at none. Undefined if no fact can say so. */
function stopsAt({ sought }: Search, start: Amount, end: Amount, stops: boolean): Fact | undefined {
  if (sought.kind === 'unit') return fact(sought.buffer, start, end, stops === sought.isEqual, sought.unit);
  if (sought.kind !== 'difference') return undefined;
  const { buffer, other, ignoresCase } = sought;
  return fact(other, start, end, !stops, { kind: 'buffer', buffer, ignoresCase });
}

function splitBySearch(contract: StandardContract, roles: Roles, draft: Draft, outcome: Outcome): CallClass[] {
  const search = outcome.result;
  if (search?.kind !== 'search' || !stopsAt(search, 0, 0, true)) return [classOf(contract, roles, draft, outcome)];
  const { sought, wanted } = search;
  const searched = sought.kind === 'difference' ? [sought.buffer, sought.other] : [sought.buffer];
  const of = (name: (buffer: string) => string): Linear[] =>
    searched.map((buffer) => draft.known[name(roles.buffers[buffer].name)]);
  const lengths = of(lengthName);
  const passed = (start: Amount, end: Amount): Fact => stopsAt(search, start, end, false) as Fact;
  const finding = [
    wanted === 'first' ? passed(0, k) : passed(sum(k, 1), lengths[0]),
    stopsAt(search, k, sum(k, 1), true) as Fact,
  ];
  const within = (sought.kind === 'difference' ? of(readableName) : lengths).map((end) => isLess(k, end));
  const found = classOf(contract, roles, joined(draft, { constraints: within, facts: finding }), {
    ...outcome,
    result: search.found,
  });
  // Buffers that do not differ have one length.
  const alike = lengths.slice(1).flatMap((length) => [minus(length, lengths[0]), minus(lengths[0], length)]);
  const none = classOf(contract, roles, joined(draft, { constraints: alike, facts: [passed(0, lengths[0])] }), {
    ...outcome,
    result: search.otherwise,
  });
  const { found: answer } = search;
  const isSettled = variablesIn(answer.kind === 'number' ? answer.value : answer.index).every((name) => name === FOUND);
  if (wanted === 'last' || !isSettled || found.writes || roles.buffers.some(({ type }) => type !== 'string'))
    return [none, found];
  const limits = limitOf(roles.buffers[sought.buffer], roles);
  const broader: CallClass = {
    ...found,
    sizes: variablesIn(...limits, k),
    constraints: limits.map((limit) => isLess(k, limit)),
    buffers: searched.map(() => ({ readable: sum(k, 1), continues: true })),
    facts: [...searched.map((buffer) => fact(buffer, 0, k, false, ZERO)), ...finding],
    length: [k],
  };
  return [none, { ...found, broader }];
}

/**
 * Every valid call is in one class. With `whatever`, the contents of the buffers split none, beyond where they end.
 * Some values of the sizes may contradict the facts, as for two strings that end where they are to differ.
 */
export function classesOf(contract: StandardContract, contents: 'split' | 'whatever' = 'split'): CallClass[] {
  const roles = rolesOf(contract);
  const bounds = roles.scalars.flatMap(({ name, below }) => (below > 0 ? [isLess(variable(name), below)] : []));
  const drafts = roles.buffers.reduce<Draft[]>(
    (all, role, buffer) => all.flatMap((draft) => endingsOf(role, buffer, roles).map((more) => joined(draft, more))),
    [{ known: {}, constraints: bounds, tests: [], facts: [] }],
  );
  const classes = drafts
    .flatMap((draft) => outcomesOf(contract.meaning, draft))
    .flatMap(({ draft, outcome }) =>
      contents === 'split' ? splitBySearch(contract, roles, draft, outcome) : classOf(contract, roles, draft, outcome),
    )
    .filter(({ constraints }) => mayHold(constraints));
  const shared = new Map(classes.map(({ broader }) => [JSON.stringify(broader), broader]));
  return classes.map((each) => (each.broader ? { ...each, broader: shared.get(JSON.stringify(each.broader)) } : each));
}
