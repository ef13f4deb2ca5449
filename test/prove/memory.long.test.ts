import { expect, it, onTestFinished } from 'vitest';
import { subjectsFor } from '../../src/library/targets.ts';
import { proveSubject } from '../../src/prove/prove.ts';
import { Pool } from '../../src/threads/pool.ts';

it('a proof that outgrows its heap is inconclusive, and the next one has a thread again', async () => {
  const threads = new Pool(1, [], 40);
  onTestFinished(() => threads.close());
  const [subject] = await subjectsFor('strlen/avx2', { abi: 'sysv64' });
  const proofOf = (length: number) =>
    proveSubject(subject, { lengths: { from: length, to: length }, timeout: 600, constantTime: false }, threads);
  expect(await proofOf(65_536)).toMatchObject({
    verdict: 'inconclusive',
    doubts: [{ message: expect.stringContaining('more memory') }],
  });
  expect((await proofOf(1)).verdict).toBe('pass');
}, 0);
