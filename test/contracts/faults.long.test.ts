import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, it } from 'vitest';
import { CONTRACTS } from '../../src/contracts/known.ts';
import { defineContract } from '../../src/index.ts';
import { subjectsFor } from '../../src/library/targets.ts';
import { sweep, WHOLE } from '../../src/sweep/running/runner.ts';
import { describeWith, scratchFolder } from '../support/system.ts';

const SOURCE = 'fixtures/contracts/faults.c';
const FAULTS = [...readFileSync(SOURCE, 'utf8').matchAll(/([a-z]+)__([a-z]\w+)\(|^FOLDING\((\w+)/gm)].map(
  ([, as = 'strcasecmp', own, folding]) => ({ as, fault: own ?? folding }),
);

/** The contract as a user would write it who gives nothing but the parameters' types. */
const undeclared = ({ name, parameters, returns, reference }) =>
  defineContract({ name, parameters: parameters.map(({ name, type }) => ({ name, type })), returns, reference });

describeWith(['gcc'], 'a sweep', () => {
  const object = join(scratchFolder(), 'faults.o');
  beforeAll(() => void execFileSync('gcc', ['-O1', '-ffreestanding', '-c', SOURCE, '-o', object]));

  async function failureOf({ as, fault }, contract?) {
    const [subject] = await subjectsFor(object, { symbol: `${as}__${fault}`, as, contract, abi: 'sysv64' });
    const at = (depth) => sweep(subject, { depth, seed: 1, share: WHOLE, stopAtFirst: true }).examples.find(Boolean);
    // A quick sweep is a sample of a normal one, and finds most of these sooner.
    return at('quick') ?? at('normal');
  }

  it.each(FAULTS)('finds a $as that $fault', async (each) => expect(await failureOf(each)).toBeDefined());

  it.each(FAULTS.filter(({ fault }) => /never_steps|sees_16|sees_32|folds_the_at|leaves_z/.test(fault)))(
    'finds a $as that $fault, under a contract that names no strategy',
    async (each) => expect(await failureOf(each, undeclared(CONTRACTS.get(each.as)))).toBeDefined(),
  );
});
