import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { fencepost } from '../support/command.ts';
import { intel, STRLEN } from '../support/subjects.ts';
import { scratchFolder } from '../support/system.ts';

const cwd = scratchFolder();
const checkWith = (module: string, jobs = '1') => {
  writeFileSync(join(cwd, 'f.s'), intel(`${STRLEN}; ret`));
  writeFileSync(join(cwd, 'f.mjs'), module);
  return fencepost(['check', 'f.s', '--contract', 'f.mjs', '--depth', 'quick', '--jobs', jobs], { cwd });
};

it.each(['1', '2'])(
  'a contract imports fencepost with no local install, on %s threads',
  (jobs) => {
    const contract =
      "{ name: 'f', parameters: [{ name: 's', type: 'string' }], returns: 'size', reference: (s) => s.length }";
    const module = `import { defineContract } from 'fencepost'; export default defineContract(${contract});`;
    expect(checkWith(module, jobs)).toMatchObject({ status: 0, stdout: expect.stringContaining('passes as f') });
  },
  60_000,
);

it('any other package that is missing is an error', () => {
  expect(checkWith("import 'valibot';")).toMatchObject({ status: 2, stderr: expect.stringContaining('valibot') });
});
