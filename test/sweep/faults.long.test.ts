import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { check } from '../../src/index.ts';
import { listPitfalls } from '../../src/load/catalogue/files.ts';
import { fencepost } from '../support/command.ts';
import { kindsOf } from '../support/subjects.ts';

const manifest = readFileSync('fixtures/faults/manifest.tsv', 'utf8')
  .trim()
  .split('\n')
  .slice(1)
  .map((row) => row.split('\t'))
  .map(([id, as, abi, , kind]) => ({ id, as, abi, kind }));

function expectFinding({ findings }, kind: string) {
  const finding = findings.find((each) => each.kind === kind);
  expect(kindsOf({ findings })).toContain(kind);
  expect(finding).toMatchObject({
    line: expect.any(Number),
    picture: expect.stringMatching(/\S/),
    cause: expect.stringMatching(/\.$|\?$/),
  });
  expect(finding.reproduce.join(' ').length).toBeLessThan(220);
  const replay = fencepost([...finding.reproduce, '--json']);
  expect(replay.status).toBe(1);
  expect(replay.json().findings).toContainEqual(finding);
}

it.each(manifest)('$id has a $kind that replays, and passes once mended', ({ id, as, abi, kind }) => {
  const twins = ['bad', 'good'].map((twin) => `fixtures/faults/${id}.${twin}.s`);
  const { status, json } = fencepost(['check', ...twins, '--as', as, '--abi', abi, '--json']);
  const [bad, good] = json().results;
  expect([status, bad.verdict, good.verdict]).toEqual([1, 'fail', 'pass']);
  expect(good.cases).toBeGreaterThan(250_000);
  expectFinding(bad, kind);
});

it.each(listPitfalls())('$routine earns its $finding', async ({ routine, finding }) => {
  expectFinding((await check(routine, { depth: 'quick' })).results[0], finding);
});
