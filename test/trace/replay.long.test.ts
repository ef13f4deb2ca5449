import { expect, it } from 'vitest';
import { typicalArguments } from '../../src/arguments/typical.ts';
import { catalogueFiles } from '../../src/load/catalogue/files.ts';
import { loadSubject } from '../../src/load/subjects.ts';
import { stateAt } from '../../src/trace/replay.ts';
import { RAX } from '../../src/x86/registers.ts';
import { traced } from './support.ts';

it('a recording replays to the result and the bytes of an untraced run, for every x86-64 routine', async () => {
  const routines = catalogueFiles().filter(({ abi }) => abi === 'sysv64');
  expect(routines.length).toBeGreaterThan(50);
  for (const { routine } of routines) {
    const values = typicalArguments(await loadSubject(routine, {}), { length: 37 });
    const { recording } = await traced(routine, values, { align: ['12'] });
    const { observation, steps } = recording;
    const end = stateAt(recording, steps.length);
    expect([routine, steps.length, end.gprs[RAX]]).toEqual([routine, observation.instructions, observation.register]);
    for (const [index, { after, touched }] of end.buffers.entries()) {
      expect(Buffer.compare(after, observation.buffers[index].after), routine).toBe(0);
      expect(Buffer.compare(touched, observation.buffers[index].touched), routine).toBe(0);
    }
  }
});
