import samples from 'virtual:samples';
import { parseCase } from '../../arguments/parse-case.ts';
import { parseText } from '../../arguments/text.ts';
import { InputError } from '../../errors.ts';
import { shortfallsOf } from '../../lessons/marking.ts';
import { playLesson } from '../../lessons/play.ts';
import { checkSubject } from '../../sweep/conclude.ts';
import { recordTrace } from '../../trace/record.ts';
import { usualCall } from '../examples.ts';
import { findLesson } from '../lessons.ts';
import { MapMaker } from '../outcome-map.ts';
import { type Input, type JobName, type Output, problemOf, type RoutineCheck, type RunReply } from '../protocol.ts';
import { blockOf } from './blocks.ts';
import { judgementOf, runOf, spell } from './runs.ts';
import {
  allCandidates,
  type Candidate,
  chosenCandidates,
  chosenSubjects,
  factsOf,
  hasLapsed,
  leftOut,
  outlineOfCode,
  PAGE_SHELF,
} from './subjects.ts';
import { trialOf } from './trial.ts';

const MOST_STEPS = 5000;
/** A slow routine may spend long in one chunk of the sweep, and must not look hung meanwhile. */
const CASES_PER_REPORT = 256;
const REPORT_INTERVAL_MS = 50;

function readSample(name: string): Uint8Array {
  const sample = new Map(samples).get(name);
  if (sample !== undefined) return parseText(sample, 1);
  throw new InputError(`there is no sample ${name}; choose from ${samples.map(([each]) => each).join(', ')}`);
}

type Report = (fraction: number) => void;

function checkOne({ subject, code }: Candidate, report: Report): RoutineCheck {
  const maker = new MapMaker(subject);
  let [fraction, count, reportedAt] = [0, 0, 0];
  const sweep = checkSubject(subject, {
    onProgress(done) {
      fraction = done;
    },
    onCase(call, outcome) {
      maker.add(call, outcome);
      if (++count % CASES_PER_REPORT !== 0 && outcome === 0 && call.buffers[0].size < 4096) return;
      if (performance.now() - reportedAt < REPORT_INTERVAL_MS) return;
      reportedAt = performance.now();
      report(fraction);
    },
  });
  const { cases, longest, coverage, reach } = sweep;
  return { ...judgementOf(sweep), routine: factsOf(subject), code, cases, longest, coverage, reach, maps: maker.maps };
}

type Job<Name extends JobName> = (input: Input<Name>, report: Report) => Promise<Output<Name>>;

export const JOBS: { [Name in JobName]: Job<Name> } = {
  async run({ code, call: given }) {
    const outline = await outlineOfCode(code);
    const reply: RunReply = { outline, hasLapsed: hasLapsed(code.symbol, outline) };
    try {
      const [subject] = await chosenSubjects(code);
      const call = given?.function === subject.routine.function ? given : usualCall(subject, code.source);
      reply.called = { routine: factsOf(subject), call };
      const made = parseCase(subject, call.values, call.placement, { readSample });
      reply.run = runOf(subject, recordTrace(subject, made, MOST_STEPS));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      reply.problem = problemOf(error);
    }
    return reply;
  },

  async check({ code, goal }, report) {
    const outline = await outlineOfCode(code);
    const all = await (goal ? chosenCandidates : allCandidates)(code);
    const subjects = all.map(({ subject }) => subject);
    const checks = all.map((each, index) => checkOne(each, (fraction) => report((index + fraction) / all.length)));
    const checked = subjects.map((subject, index) => ({ subject, verdict: checks[index].verdict }));
    return {
      checks,
      unchecked: leftOut(outline, subjects),
      shortfalls: goal && shortfallsOf(goal, { checked, outside: outline.outside }, { readSample }),
    };
  },

  trial: ({ code, goal }) => trialOf(code, goal, { readSample }),

  spell: async ({ code, call }) => spell((await chosenSubjects(code))[0], call),

  async lesson(name) {
    const lesson = findLesson(name);
    if (!lesson) throw new InputError(`there is no lesson ${name}`);
    return (await playLesson(lesson, PAGE_SHELF)).map(blockOf);
  },
};
