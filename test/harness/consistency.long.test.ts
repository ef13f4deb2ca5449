import { describe, expect, it } from 'vitest';
import { formatCase, spellCase } from '../../src/arguments/format-case.ts';
import { parseCase } from '../../src/arguments/parse-case.ts';
import { copyCase } from '../../src/contracts/case.ts';
import { CONTRACTS } from '../../src/contracts/known.ts';
import { withHarness } from '../../src/harness/harness.ts';
import { observe, observeOn } from '../../src/harness/observe.ts';
import { catalogueFiles, pitfallFiles } from '../../src/load/catalogue/files.ts';
import { loadSubject } from '../../src/load/subjects.ts';
import { sweep } from '../../src/sweep/running/runner.ts';
import { describeWith } from '../support/system.ts';

/** One in every `step` of the short cases in a fifth of a quick sweep, with what each came to there. */
function sampleOf(subject, step: number) {
  const sample = [];
  let seen = 0;
  const onCase = (call, outcome) => {
    if (seen++ % step === 0 && call.buffers.every(({ size }) => size < 2000))
      sample.push({ call: copyCase(call), outcome });
  };
  sweep(subject, { depth: 'quick', seed: 3, share: { index: 0, count: 5 }, onCase });
  expect(sample.length).toBeGreaterThan(500 / step);
  return sample;
}

const digest = ({ outcome, instructions, register, buffers }) =>
  [
    outcome,
    instructions,
    register,
    ...buffers.flatMap(({ address, touched, after }) => [
      address,
      Buffer.from(touched).toString('hex'),
      Buffer.from(after).toString('hex'),
    ]),
  ].join();

const digestsOf = (subject, calls) =>
  withHarness(subject, (harness) => calls.map((call) => digest(observeOn(harness, call))));

/** The second machine takes its calls in reverse, so that what one call leaves behind would show too. */
function expectSameCalls(subject, calls, otherSubject, otherCalls) {
  const others = digestsOf(otherSubject, otherCalls.toReversed()).reverse();
  const strays = digestsOf(subject, calls).flatMap((each, index) => (each === others[index] ? [] : calls[index]));
  expect(strays.map((call) => formatCase(subject, call).join(' '))).toEqual([]);
}

describe('a call in a sweep, which takes short cuts, comes to the same as the call watched alone', () => {
  const targets = [
    ...pitfallFiles().map(({ routine }) => routine),
    'strlen/avx2',
    'memmove/sse2',
    'strcmp/sse2',
    'strndup/sse2',
    ...['call-clobbers.asm', 'lazy-dispatch.s', 'short-table.bad.s'].map((name) => `fixtures/harness/${name}`),
  ];
  it.each(
    targets.flatMap((target, index) => [
      [target, 'page'],
      [target, index % 2 ? 'aligned' : 'exact'],
    ]),
  )('%s under %s', async (target, reads) => {
    const subject = await loadSubject(target, { reads });
    const sample = sampleOf(subject, 47);
    expect(sample.map(({ call }) => observe(subject, call).outcome)).toEqual(sample.map(({ outcome }) => outcome));
  });
});

describe('the arguments that replay a case make the very same call', () => {
  const entries = [...CONTRACTS.keys()].map((name, index) => {
    const forms = catalogueFiles().filter((entry) => entry.function === name);
    return forms.findLast(({ abi }) => abi === (index % 3 ? 'sysv64' : 'cdecl')) ?? forms[0];
  });
  it.each(entries)('$routine, $abi', async ({ routine, abi }) => {
    const subject = await loadSubject(routine, { abi });
    const calls = sampleOf(subject, 37).map(({ call }) => call);
    const replays = calls
      .map((call) => spellCase(subject, call))
      .map(({ values, placement }) => parseCase(subject, values, placement));
    expectSameCalls(subject, calls, subject, replays);
  });
});

describeWith(['libunicorn2'], 'the engines agree on the result, the instruction count and the bytes touched', () => {
  it.each(
    catalogueFiles().filter(
      ({ routine }, index) => !routine.endsWith('/avx2') && (index % 3 === 0 || routine.includes('dup')),
    ),
  )('$routine, $abi', async ({ routine, abi }) => {
    const [builtin, unicorn] = await Promise.all(
      ['builtin', 'unicorn'].map((engine) => loadSubject(routine, { abi, engine })),
    );
    const calls = sampleOf(builtin, 251).map(({ call }) => call);
    expectSameCalls(builtin, calls, unicorn, calls);
  });
});
