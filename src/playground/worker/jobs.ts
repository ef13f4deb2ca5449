import samples from 'virtual:samples';
import { spellCase } from '../../arguments/format-case.ts';
import { parseCase } from '../../arguments/parse-case.ts';
import { parseText } from '../../arguments/text.ts';
import type { Case } from '../../contracts/case.ts';
import { InputError } from '../../errors.ts';
import { type CallReport, reportCall } from '../../findings/call-report.ts';
import { resultText } from '../../findings/values.ts';
import type { Subject } from '../../harness/subject.ts';
import { callText } from '../../report/finding-text.ts';
import { COLOURED } from '../../report/style.ts';
import { checkSubject } from '../../sweep/conclude.ts';
import { LESSONS } from '../../teaching/lessons/lessons.ts';
import { playLesson } from '../../teaching/lessons/play.ts';
import { recordTrace } from '../../teaching/trace/record.ts';
import { decode } from '../../x86/decode.ts';
import { usualCall } from '../examples.ts';
import { MapMaker } from '../outcome-map.ts';
import type { Input, JobName, Judgement, Output, Run } from '../protocol.ts';
import type { Call } from '../state.ts';
import { loadCode, loadExample } from './subjects.ts';

const MOST_STEPS = 5000;
/** A slow routine may spend long in one chunk of the sweep, and must not look hung meanwhile. */
const CASES_PER_REPORT = 256;
const REPORT_INTERVAL_MS = 50;

function readSample(name: string): Uint8Array {
  const sample = new Map(samples).get(name);
  if (sample !== undefined) return parseText(sample, 1);
  throw new InputError(`there is no sample ${name}; choose from ${samples.map(([each]) => each).join(', ')}`);
}

const spell = (subject: Subject, call: Case): Call => ({
  function: subject.contract.name,
  ...spellCase(subject, call),
});

function judgementOf({ subject, verdict, findings, doubts, warnings }: Omit<CallReport, 'observation'>): Judgement {
  const shown = findings.map(({ observation, reproduce: _, ...finding }) => ({
    ...finding,
    call: spell(subject, observation.call),
    callText: callText(subject, observation),
  }));
  return { verdict, findings: shown, doubts, warnings };
}

function runOf(subject: Subject, { values, placement }: Call): Run {
  const recording = recordTrace(subject, parseCase(subject, values, placement, { readSample }), MOST_STEPS);
  const { observation: seen, steps } = recording;
  const addresses = [...new Set(steps.map(({ address }) => address))];
  const operands = addresses.flatMap((address) => decode(subject.routine.program, address).operands);
  return {
    ...judgementOf(reportCall(subject, seen)),
    recording,
    vectors: operands.filter((operand) => operand.kind === 'vector'),
    callText: callText(subject, seen),
    result: seen.returned && subject.contract.returns !== 'void' ? resultText(subject, seen) : undefined,
  };
}

type Job<Name extends JobName> = (input: Input<Name>, report: (fraction: number) => void) => Promise<Output<Name>>;

export const JOBS: { [Name in JobName]: Job<Name> } = {
  async run({ code, call: given }) {
    const { subject, facts: routine } = await loadCode(code);
    const call = given?.function === routine.function ? given : usualCall(subject.contract, code.source);
    try {
      return { routine, call, run: runOf(subject, call) };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return { routine, call, problem: { message: error.reason } };
    }
  },

  async check(code, report) {
    const { subject, facts: routine } = await loadCode(code);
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
    const { cases, longest, coverage, reach, notes } = sweep;
    return { ...judgementOf(sweep), routine, cases, longest, coverage, reach, notes, maps: maker.maps };
  },

  spell: async ({ code, call }) => spell((await loadCode(code)).subject, call),

  async lesson(name) {
    const lesson = LESSONS.find((each) => each.name === name);
    if (!lesson) throw new InputError(`there is no lesson ${name}`);
    return playLesson(lesson, loadExample, COLOURED);
  },
};
