import { expect, it } from 'vitest';
import { assemble, check, prove, run } from '../../src/index.ts';

const CALLS = {
  assemble: (options) => assemble('strlen: ret\n', options),
  run: (options) => run('strlen/byte', ['a'], options),
  check: (options) => check('strlen/byte', options),
  prove: (options) => prove('strlen/byte', options),
};

it.each([
  ['check', { read: 'exact' }, 'there is no check option "read"; did you mean reads?'],
  ['check', { guard: 'end' }, 'there is no check option "guard"'],
  ['check', { strict: 'yes' }, 'strict: give true or false'],
  ['check', { jobs: 0 }, 'jobs: give a whole number'],
  ['check', { symbol: [null] }, 'symbol: give text'],
  ['check', 'quick', 'give an object'],
  ['run', { gaurd: 'end' }, 'did you mean guard?'],
  ['run', { guard: { s: null } }, 'guard: s: give text or a number'],
  ['run', { junk: 32 }, 'junk: give a whole number from 0 to 31'],
  ['assemble', { define: { N: [] } }, 'define: N: give text or a number'],
  ['prove', { constanttime: true }, 'did you mean constantTime?'],
  ['prove', { timeout: 0 }, 'timeout: give a number of seconds'],
])('%s refuses %j', async (name, options, message) => {
  await expect(CALLS[name](options)).rejects.toMatchObject({
    name: 'InputError',
    message: expect.stringContaining(message),
  });
});

it('an option that is undefined counts as not given', async () => {
  expect((await CALLS.run({ reads: undefined, guard: 'end' })).verdict).toBe('pass');
});
