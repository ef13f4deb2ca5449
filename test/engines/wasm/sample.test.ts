import { expect, it } from 'vitest';
import { hasMeaning } from '../../../src/semantics/table.ts';
import { formsOf } from '../support/forms.ts';
import { digest, trialsOf } from '../support/trials.ts';
import { readDigests } from '../support/vectors.ts';

const digests = readDigests();
/** What string routines lean on, and what has the most intricate meanings. forms.long.test.ts tries every form. */
const MNEMONICS = /^(movsb|cmpsw|bsf|tzcnt|pext|idiv|pmovmskb|pminub|pcmpistri|vpcompressd|kortestd|vpmaskmovd)$/;

it('a sample of the forms gives what was recorded from a real CPU', () => {
  const forms = formsOf(hasMeaning, (mnemonic) => MNEMONICS.test(mnemonic));
  const found = forms.map((form) => {
    const trials = trialsOf(form, 0);
    const outcomes = trials.map(({ outcome }) => outcome);
    return [form.name, digest(trials, outcomes)];
  });
  expect(forms.length).toBeGreaterThan(20);
  expect(found).toEqual(forms.map(({ name }) => [name, digests[name]]));
});
