/** The solver picks values that no sweep would. `run` must take them all, which `proveWith` checks. */

import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { CONTRACTS } from '../../src/contracts/known.ts';
import { assemble } from '../../src/index.ts';
import { subjectsFor } from '../../src/library/targets.ts';
import { proveWith } from './support/proofs.ts';

const REGISTERS = ['rdi', 'rsi', 'rdx', 'rcx'];
const ROUTINES = ['memchr/byte', 'memmove/byte', 'stpecpy/byte', 'strlcpy/byte', 'strncmp/byte', 'memcpy_s/plain'];

const trapsFor = (register: string) => [
  `mov r11, ${register}; shr r11, 13; cmp r11, 0x12345678; jne 99f`,
  `movabs r11, 0x7fffffffeff0; cmp ${register}, r11; jb 99f`,
  `test ${register}, ${register}; jnz 99f`,
  `lea r11, [${register} - 1]; cmp r11, rdi; jne 99f`,
];

it.each(ROUTINES)(
  'a fault of %s at an extreme of any argument replays',
  async (routine) => {
    const [as] = routine.split('/');
    const source = readFileSync(`asm/x86-64/${routine}.s`, 'utf8');
    const verdicts = [];
    for (const trap of REGISTERS.slice(0, CONTRACTS.get(as).parameters.length).flatMap(trapsFor)) {
      const faulty = source.replace(/^fp_\w+:/m, `$&\n${trap.replaceAll(';', '\n')}\nud2\n99:`);
      const [subject] = await subjectsFor(await assemble(faulty, { abi: 'sysv64' }), { as, abi: 'sysv64' });
      const { verdict, inconclusive } = await proveWith(subject, { to: 2 });
      expect(JSON.stringify(inconclusive), trap).not.toContain('fault of fencepost');
      verdicts.push(verdict);
    }
    expect(verdicts.filter((each) => each === 'fail').length).toBeGreaterThan(verdicts.length / 2);
  },
  0,
);
