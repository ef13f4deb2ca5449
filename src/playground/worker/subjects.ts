import examples from 'virtual:examples';
import { assembleSource } from '../../assembler/assemble.ts';
import type { Contract } from '../../contracts/contract.ts';
import { CONTRACTS } from '../../contracts/known.ts';
import { builtinEngine } from '../../engines/wasm/machine.ts';
import { type ReadPolicy, type Subject, subjectOf } from '../../harness/subject.ts';
import { routinesFromSource } from '../../load/from-source.ts';
import { bitsOf } from '../../load/options.ts';
import type { ObjectFile } from '../../objects/object.ts';
import type { Routine } from '../../objects/routine.ts';
import type { LoadRoutine } from '../../teaching/lessons/lesson.ts';
import type { Bits } from '../../x86/registers.ts';
import { FILE, type RoutineFacts } from '../protocol.ts';
import type { Code } from '../state.ts';

const functions = [...CONTRACTS.keys()];

async function library(symbol: string, bits: Bits): Promise<ObjectFile | undefined> {
  const example = examples.find((each) => each.symbol === symbol && bitsOf(each.abi) === bits);
  return example && (await assembleSource(example.source, { file: example.file, bits })).object;
}

const subjectFor = (routine: Routine, reads: ReadPolicy = 'page'): Subject =>
  subjectOf(routine, CONTRACTS.get(routine.function) as Contract, {
    engineName: 'builtin',
    engine: builtinEngine,
    reads,
    budget: 1,
  });

interface Loaded {
  subject: Subject;
  facts: RoutineFacts;
}

let last: { key: string; loaded: Loaded } | undefined;

/** Remembers the last answer, since a slider asks for the same code many times a second. */
export async function loadCode(code: Code): Promise<Loaded> {
  const key = JSON.stringify(code);
  if (last?.key === key) return last.loaded;
  const { source, as, abi, syntax, symbol, reads } = code;
  const options = { functions, file: FILE, as, abi, syntax, symbols: symbol ? [symbol] : [], library };
  const [routine, ...others] = await routinesFromSource(source, options);
  const subject = subjectFor(routine, reads);
  const facts = {
    symbol: routine.symbol,
    function: routine.function,
    abi: routine.abi,
    roles: subject.roles,
    unit: subject.unit,
    others: others.map((each) => each.symbol),
  };
  last = { key, loaded: { subject, facts } };
  return last.loaded;
}

/** A catalogue routine under its own name, as the command line would load it. */
export const loadExample: LoadRoutine = async (name, { reads, as }) => {
  const example = examples.find((each) => each.routine === name && each.abi === 'sysv64');
  if (!example) throw new Error(`the catalogue has no ${name}`);
  const { source, file, abi, symbol } = example;
  const options = { functions, file, abi, as: as ?? example.function, symbols: [symbol], library };
  const [routine] = await routinesFromSource(source, options);
  return subjectFor({ ...routine, name, notes: [], replay: [name] }, reads);
};
