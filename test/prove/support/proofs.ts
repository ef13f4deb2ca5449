import { afterAll, expect } from 'vitest';
import { spellCase } from '../../../src/arguments/format-case.ts';
import { parseCase } from '../../../src/arguments/parse-case.ts';
import { observe } from '../../../src/harness/observe.ts';
import { subjectsFor } from '../../../src/library/targets.ts';
import { proveSubject } from '../../../src/prove/prove.ts';
import { proofJson } from '../../../src/report/prove/prove-json.ts';
import { ThisThread } from '../../../src/threads/threads.ts';
import { subjectOfSource } from '../../support/subjects.ts';

/** One solver serves a whole file of tests, since it is slow to start. */
const threads = new ThisThread();
afterAll(() => threads.close());

/** Also checks that `run` takes each finding's arguments, and fails that call in the same way. */
export async function proveWith(subject, { to = 4, timeout = 600, constantTime = false }) {
  const report = await proveSubject(subject, { lengths: { from: 0, to }, timeout, constantTime }, threads);
  for (const { observation, reproduce } of report.findings) {
    if (reproduce.includes('--cpu')) continue;
    const { values, placement } = spellCase(subject, observation.call);
    expect(observe(subject, parseCase(subject, values, placement)).outcome, reproduce.join(' ')).toBe(
      observation.outcome,
    );
  }
  return proofJson(report);
}

export const proveSource = async (body: string, { to, ...options }) =>
  proveWith(await subjectOfSource(body, options), { to, ...options });

export const proveTarget = async (target: string, { to, ...options } = {}) =>
  proveWith((await subjectsFor(target, options))[0], { to, ...options });
