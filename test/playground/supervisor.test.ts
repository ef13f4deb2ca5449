import { afterEach, beforeEach, expect, it, vi } from 'vitest';
import { GRACE_MS, LONGEST_SILENCE_MS, Supervisor } from '../../src/playground/supervisor.ts';

beforeEach(() => vi.useFakeTimers());
afterEach(() => vi.useRealTimers());

function supervised() {
  const workers = [];
  const supervisor = new Supervisor(() => {
    const worker = {
      inputs: [],
      terminate: vi.fn(),
      postMessage: ({ input }) => worker.inputs.push(input),
      say: (data) => worker.onmessage?.({ data }),
    };
    workers.push(worker);
    return worker;
  });
  return { supervisor, workers };
}

it('replaces a silent worker, and gives the next job to the new one', async () => {
  const { supervisor, workers } = supervised();
  const first = supervisor.ask('lesson', 'first');
  workers[0].say({ kind: 'ready' });
  const second = supervisor.ask('run', 'second');
  vi.advanceTimersByTime(LONGEST_SILENCE_MS);
  expect((await first).problem.message).toContain('was restarted');
  expect(workers[0].terminate).toHaveBeenCalled();
  workers[0].say({ kind: 'done', output: 'too late' });
  workers[1].say({ kind: 'ready' });
  workers[1].say({ kind: 'done', output: 'in time' });
  expect(await second).toEqual({ kind: 'done', output: 'in time' });
});

it('waits for a worker that is loading, or that reports progress', async () => {
  const { supervisor, workers } = supervised();
  const fractions = [];
  const answer = supervisor.ask('check', {}, (fraction) => fractions.push(fraction));
  vi.advanceTimersByTime(5 * LONGEST_SILENCE_MS);
  workers[0].say({ kind: 'ready' });
  for (const fraction of [0.2, 0.4, 0.6]) {
    vi.advanceTimersByTime(LONGEST_SILENCE_MS - 1);
    workers[0].say({ kind: 'progress', fraction });
  }
  workers[0].say({ kind: 'done', output: 7 });
  vi.advanceTimersByTime(5 * LONGEST_SILENCE_MS);
  expect([await answer, fractions]).toEqual([{ kind: 'done', output: 7 }, [0.2, 0.4, 0.6]]);
  expect(workers[0].terminate).not.toHaveBeenCalled();
});

it('skips the jobs that a later one overtakes', async () => {
  const { supervisor, workers } = supervised();
  supervisor.ask('run', 1);
  workers[0].say({ kind: 'ready' });
  const overtaken = supervisor.ask('run', 2);
  supervisor.ask('run', 3);
  workers[0].say({ kind: 'done' });
  expect([await overtaken, workers[0].inputs]).toEqual([{ kind: 'dropped' }, [1, 3]]);
});

it('does not keep a job waiting behind a long one that it has overtaken', async () => {
  const { supervisor, workers } = supervised();
  const long = supervisor.ask('run', 1);
  workers[0].say({ kind: 'ready' });
  supervisor.ask('run', 2);
  vi.advanceTimersByTime(GRACE_MS);
  workers[1].say({ kind: 'ready' });
  expect([await long, workers[1].inputs]).toEqual([{ kind: 'dropped' }, [2]]);
});

it.each([
  ['refused', 1],
  ['crash', 2],
])('after a job that ends in "%s" has used %i worker(s)', async (kind, count) => {
  const { supervisor, workers } = supervised();
  const answer = supervisor.ask('run', 1);
  workers[0].say({ kind: 'ready' });
  workers[0].say({ kind, problem: { message: 'no' } });
  supervisor.ask('run', 2);
  expect([await answer, workers.length]).toEqual([{ kind: 'failed', problem: { message: 'no' } }, count]);
});

it('fails every waiting job when the worker cannot start', async () => {
  const { supervisor, workers } = supervised();
  const answers = [supervisor.ask('run', 1), supervisor.ask('lesson', 'simd')];
  workers[0].onerror({});
  expect((await Promise.all(answers)).map(({ kind }) => kind)).toEqual(['failed', 'failed']);
  expect(workers).toHaveLength(1);
});

it('stops the worker to cancel its job', async () => {
  const { supervisor, workers } = supervised();
  const answer = supervisor.ask('check', {});
  workers[0].say({ kind: 'ready' });
  supervisor.cancel();
  expect(await answer).toEqual({ kind: 'dropped' });
  expect(workers[0].terminate).toHaveBeenCalled();
});
