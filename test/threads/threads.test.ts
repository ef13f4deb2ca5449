import { expect, it } from 'vitest';
import { loadSubject } from '../../src/load/subjects.ts';
import { WHOLE } from '../../src/sweep/running/runner.ts';
import { SWEEP } from '../../src/sweep/running/task.ts';
import { Pool } from '../../src/threads/pool.ts';
import { ThisThread } from '../../src/threads/threads.ts';

const subject = await loadSubject('pitfalls/strlen-unaligned', {});

it('a task gives the same in a pool as on the calling thread, also after the pool was closed', async () => {
  const part = { depth: 'quick', seed: 1, share: WHOLE };
  const { tally } = await new ThisThread().run(SWEEP, subject, part);
  const pool = new Pool(2, []);
  for (let round = 0; round < 2; round++) {
    expect((await pool.run(SWEEP, subject, part)).tally).toEqual(tally);
    await pool.close();
  }
});

it('tasks on the calling thread take turns, even after an error, and share what the thread owns', async () => {
  const events = [];
  class Tool {
    constructor() {
      events.push('made');
    }
    close = async () => void events.push('closed');
  }
  const task = {
    name: 'test',
    async run(_, name, { own }) {
      own(Tool);
      events.push(`${name} starts`);
      await new Promise((resolve) => setTimeout(resolve));
      events.push(`${name} ends`);
      throw new Error(name);
    },
  };
  const thread = new ThisThread();
  await Promise.allSettled(['a', 'b'].map((name) => thread.run(task, subject, name)));
  await thread.close();
  expect(events).toEqual(['made', 'a starts', 'a ends', 'b starts', 'b ends', 'closed']);
});
