import { InputError } from '../../errors.ts';
import { type JobRequest, problemOf, type WorkerMessage } from '../protocol.ts';
import { fetchIced } from './iced.ts';
import { JOBS } from './jobs.ts';
import { fetchKeystone } from './keystone.ts';

const send = (message: WorkerMessage): void => postMessage(message);

addEventListener('message', async ({ data: { name, input } }: MessageEvent<JobRequest>) => {
  try {
    send({
      kind: 'done',
      output: await JOBS[name](input as never, (fraction) => send({ kind: 'progress', fraction })),
    });
  } catch (error) {
    if (error instanceof InputError) send({ kind: 'refused', problem: problemOf(error) });
    else send({ kind: 'crash', problem: { message: `internal error: ${error}` } });
  }
});

Promise.all([fetchIced(), fetchKeystone()]).then(
  () => send({ kind: 'ready' }),
  (error) => send({ kind: 'crash', problem: { message: `the emulator could not be loaded: ${error}` } }),
);
