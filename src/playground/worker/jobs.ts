import samples from 'virtual:samples';
import { parseCase } from '../../arguments/parse-case.ts';
import { parseText } from '../../arguments/text.ts';
import { InputError } from '../../errors.ts';
import { playLesson } from '../../lessons/play.ts';
import { recordTrace } from '../../trace/record.ts';
import { usualCall } from '../examples.ts';
import { findLesson } from '../lessons.ts';
import { type Input, type JobName, type Output, problemOf, type RunReply } from '../protocol.ts';
import { blockOf } from './blocks.ts';
import { checkCode, type Report } from './checks.ts';
import { runOf, spell } from './runs.ts';
import { chosenSubjects, factsOf, hasLapsed, outlineOfCode, PAGE_SHELF } from './subjects.ts';
import { trialOf } from './trial.ts';

const MOST_STEPS = 5000;

function readSample(name: string): Uint8Array {
  const sample = new Map(samples).get(name);
  if (sample !== undefined) return parseText(sample, 1);
  throw new InputError(`there is no sample ${name}; choose from ${samples.map(([each]) => each).join(', ')}`);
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

  check: (input, report) => checkCode(input, { readSample }, report),

  trial: ({ code, goal }, report) => trialOf(code, goal, { readSample }, report),

  spell: async ({ code, call }) => spell((await chosenSubjects(code))[0], call),

  async lesson(name) {
    const lesson = findLesson(name);
    if (!lesson) throw new InputError(`there is no lesson ${name}`);
    return (await playLesson(lesson, PAGE_SHELF)).map(blockOf);
  },
};
