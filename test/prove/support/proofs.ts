import { afterAll } from 'vitest';
import { subjectsFor } from '../../../src/library/targets.ts';
import { proveSubject } from '../../../src/prove/prove.ts';
import { proofJson } from '../../../src/report/prove/prove-json.ts';
import { ThisThread } from '../../../src/threads/threads.ts';
import { subjectOfSource } from '../../support/subjects.ts';

/** One solver serves a whole file of tests, since it is slow to start. */
const threads = new ThisThread();
afterAll(() => threads.close());

const proveWith = async (subject, { to = 4, timeout = 600, constantTime = false }) =>
  proofJson(await proveSubject(subject, { lengths: { from: 0, to }, timeout, constantTime }, threads));

export const proveSource = async (body: string, options) => proveWith(await subjectOfSource(body, options), options);

export const proveTarget = async (target: string, options = {}) =>
  proveWith((await subjectsFor(target, options))[0], options);
