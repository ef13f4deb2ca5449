import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, it } from 'vitest';
import { checkFully } from '../../src/lessons/full-check.ts';
import { LESSONS } from '../../src/lessons/lessons.ts';
import { shortfallsOf, wantsProof } from '../../src/lessons/marking.ts';
import { outlineOf } from '../../src/lessons/outline.ts';
import { proveFor } from '../../src/lessons/proof-goal.ts';
import { loadSubject } from '../../src/load/subjects.ts';
import { ThisThread } from '../../src/threads/threads.ts';
import { fencepost } from '../support/command.ts';
import { scratchFolder } from '../support/system.ts';
import { OTHER_CHECKSUMS } from './checksums.ts';

const cwd = scratchFolder();
const threads = new ThisThread();
afterAll(() => threads.close());

/** The requirements that a file misses. */
async function missedBy(file, { function: as, goal }, depth) {
  const sweep = await checkFully(await loadSubject(file, { as }), { depth });
  const proof = wantsProof(goal, sweep.verdict) ? await proveFor(goal.proof, sweep.subject, threads) : undefined;
  const checked = [{ ...sweep, proof }];
  const { outside } = await outlineOf(readFileSync(file), { file });
  return Object.entries(shortfallsOf(goal, { checked, outside })).flatMap(([name, text]) => (text ? [name] : []));
}

/** These start from code that passes the check. */
const ONLY_MISSES = { simd: 'limit', 'move-to-front': 'limit', 'all-zero': 'limit', proof: 'proof' };

it.each(LESSONS)('a solution of $name meets its goal, and the starting code does not', async ({ name, exercise }) => {
  const missed = ONLY_MISSES[name] ? [ONLY_MISSES[name]] : ['check', ...(exercise.goal.proof ? ['proof'] : [])];
  expect(await missedBy(`asm/exercises/${name}.s`, exercise, 'quick')).toEqual(missed);
  expect(await missedBy(`test/lessons/solutions/${name}.s`, exercise, 'normal')).toEqual([]);
});

it.each([
  ['a jump to the catalogue', 'jmp fp_strlen_sse2', 'mayCall'],
  ['a jump to the C library', 'jmp strlen@PLT', 'mayCall'],
  ['one repeated instruction', 'xor eax, eax\nmov rcx, -1\nrepne scasb\nmov rax, -2\nsub rax, rcx\nret', 'limit'],
])('%s is no way round a limit', async (_, body, requirement) => {
  const file = join(cwd, 'short.s');
  writeFileSync(file, `.intel_syntax noprefix\n.globl my_strlen\nmy_strlen:\n${body}\n`);
  const { exercise } = LESSONS.find(({ name }) => name === 'simd');
  expect(await missedBy(file, exercise, 'quick')).toContain(requirement);
});

it('the command writes an exercise out, fails it, and passes its solution', () => {
  const demo = (option) => fencepost(['demo', 'bithack', option], { cwd });
  demo('--start');
  expect(demo('--check')).toMatchObject({ status: 1, stdout: expect.stringMatching(/wrong-result.*Not solved yet/s) });
  copyFileSync('test/lessons/solutions/bithack.s', join(cwd, 'bithack.s'));
  expect(demo('--check')).toMatchObject({ status: 0, stdout: expect.stringContaining('\nSolved: ') });
});

it.each(Object.entries(OTHER_CHECKSUMS))('the command refuses %s in the proof exercise', (_, source) => {
  writeFileSync(join(cwd, 'other.s'), source);
  expect(fencepost(['demo', 'proof', '--check', 'other.s'], { cwd })).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/wrong-result.*Not solved yet.*✓ passes the check.*✗ is proved/s),
  });
});

it('the command refuses a length that is cut to 32 bits, as check does', () => {
  writeFileSync(
    join(cwd, 'cut.s'),
    readFileSync('test/lessons/solutions/simd.s', 'utf8').replace(/\bret\b/g, 'mov eax, eax\nret'),
  );
  expect(fencepost(['demo', 'simd', '--check', 'cut.s'], { cwd })).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/low 32 bits.*✗ passes the check/s),
  });
});
