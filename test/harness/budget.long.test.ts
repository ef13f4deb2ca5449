import { expect, it } from 'vitest';
import { runSource, STRLEN } from '../support/subjects.ts';

it('a budget beyond 32 bits is not cut short', async () => {
  const slow = `mov ecx, 0x24000000; 2: dec ecx; jnz 2b; ${STRLEN}; ret`;
  const { verdict, instructions } = await runSource(slow, [''], { as: 'strlen', budget: 100_000 });
  expect([verdict, instructions]).toEqual(['pass', 2 * 0x24000000 + 6]);
});
