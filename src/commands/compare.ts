import { reading } from '../arguments/placement.ts';
import type { Count } from '../compare/counts.ts';
import { parseLengths, USUAL_LENGTHS } from '../compare/lengths.ts';
import { type Measurement, measure, type Plan } from '../compare/measure.ts';
import type { Timings } from '../compare/timing.ts';
import { lengthsForTwin, unitsForTwin, withTheirTwin } from '../compare/twins.ts';
import { withStandardContracts } from '../contracts/known.ts';
import { strategyOf } from '../contracts/strategies/choose.ts';
import { InputError } from '../errors.ts';
import { worstOf } from '../harness/kinds.ts';
import type { Subject } from '../harness/subject.ts';
import { catalogueFiles } from '../load/catalogue/files.ts';
import { catalogueTarget } from '../load/catalogue/lookup.ts';
import { loadContracts } from '../load/contracts.ts';
import { statOf } from '../load/read-file.ts';
import { loadSubjects, type SubjectOptions } from '../load/subjects.ts';
import { compareJson } from '../report/compare/compare-json.ts';
import { compareText } from '../report/compare/compare-text.ts';
import { didYouMean } from '../suggest.ts';
import { type LoadFlags, subjectOptions } from './options.ts';
import { Progress } from './progress.ts';
import { EXIT, print, printJson, styleFor } from './terminal.ts';

export interface CompareFlags extends LoadFlags {
  lengths?: string;
  count: Count;
  align?: number;
  overlap?: number;
  time?: boolean;
}

/** With a twin, no function need be named, so the first operand may be a target too. */
const isAboutTwin = (name: string, { against, rules = [] }: SubjectOptions): boolean =>
  against !== undefined || (rules.some((rule) => rule.against !== undefined) && statOf(name) !== undefined);

async function checkFunction(name: string, { as, contractFiles = [] }: SubjectOptions): Promise<void> {
  const known = [...withStandardContracts((await loadContracts(contractFiles)).own).keys()];
  if (!known.includes(name)) {
    const advice = didYouMean(name, known) || '; name one first, as in "fencepost compare strlen my_strlen.s"';
    throw new InputError(`${name} is not a function that has a contract${advice}`);
  }
  if (as !== undefined && as !== name) throw new InputError(`compare judges every routine as ${name}; leave out --as`);
}

/** The function's variants, unless the targets pick among them, and then the targets. */
async function loadRivals(name: string, targets: string[], options: SubjectOptions): Promise<Subject[]> {
  const variants = catalogueFiles().filter((entry) => entry.function === name);
  const given = targets.filter((target) => target !== catalogueTarget(name));
  if (given.length === 0) return loadSubjects([catalogueTarget(name)], { ...options, abi: options.abi ?? 'sysv64' });
  const subjects = await loadSubjects(given, options);
  if (variants.length === 0 || variants.some(({ routine }) => given.includes(catalogueTarget(routine))))
    return subjects;
  const abi = subjects.every((subject) => subject.abi.bits === 32) ? 'cdecl' : 'sysv64';
  const { as, contractFiles, engine, reads, budget } = options;
  return [
    ...(await loadSubjects([catalogueTarget(name)], { as, contractFiles, engine, reads, budget, abi })),
    ...subjects,
  ];
}

function lengthsFor(subject: Subject, given: number[] | undefined): number[] {
  const bound = strategyOf(subject).lengthBound;
  if (!given) return [...new Set(USUAL_LENGTHS.map((length) => Math.min(length, bound - 1)))];
  if (given.every((length) => length < bound)) return given;
  throw new InputError(`--lengths: the length of ${subject.contract.name} is an index, and must be below ${bound}`);
}

async function checkAndTime(all: Measurement[], plan: Plan, options: SubjectOptions): Promise<Timings> {
  const { checkBeforeTiming, timeRoutines } = await import('../compare/timing.ts');
  const progress = new Progress(process.stderr);
  try {
    await checkBeforeTiming(all, options.contractFiles ?? [], (done) => progress.show(done));
    return await timeRoutines(all, plan, options);
  } finally {
    progress.end();
  }
}

export async function compare(name: string, targets: string[], flags: CompareFlags): Promise<number> {
  const { lengths, count, align = 0, overlap } = flags;
  const given = lengths === undefined ? undefined : reading('--lengths', () => parseLengths(lengths));
  const options = subjectOptions(flags);
  const hasTwin = isAboutTwin(name, options);
  if (!hasTwin) await checkFunction(name, options);
  const subjects = hasTwin
    ? withTheirTwin(await loadSubjects(statOf(name) || targets.length === 0 ? [name, ...targets] : targets, options))
    : await loadRivals(name, targets, { ...options, as: name });
  const plan: Plan = hasTwin
    ? { lengths: lengthsForTwin(subjects[0], given), align, overlap, units: unitsForTwin(subjects[0]) }
    : { lengths: lengthsFor(subjects[0], given), align, overlap };
  const all = subjects.map((subject) => measure(subject, plan));
  const timings = flags.time ? await checkAndTime(all, plan, options) : undefined;
  if (flags.json) printJson(compareJson(all, plan, timings));
  else print(compareText(all, plan, count, styleFor(process.stdout), timings));
  return EXIT[worstOf(all.map(({ verdict }) => verdict))];
}
