import { describe, expect, it } from 'vitest';
import { forgetTerms } from '../../src/engines/symbolic/terms/term.ts';
import { comparableForms } from '../engines/support/forms.ts';
import { digest, trialsOf } from '../engines/support/trials.ts';
import { readDigests } from '../engines/support/vectors.ts';
import { symbolicEngine } from './support/engine.ts';

const digests = readDigests();
/** Symbols are slow to evaluate, so by default only some forms run on them. */
const EVERY = process.env.FENCEPOST_SOAK ? 1 : 12;

function strays(forms, inputs: 'constants' | 'symbols'): string[] {
  const digestOn = (form, engine?) => {
    const trials = trialsOf(form, 0, engine);
    forgetTerms();
    return digest(
      trials,
      trials.map(({ outcome }) => outcome),
    );
  };
  // A form that no recorded CPU has is compared with the WebAssembly engine.
  return forms
    .filter((form) => digestOn(form, symbolicEngine(inputs)) !== (digests[form.name] ?? digestOn(form)))
    .map(({ name }) => name);
}

describe.each(comparableForms())('%s', (_, forms) => {
  it('on constants, every form gives what was recorded from a real CPU', () => {
    expect(strays(forms, 'constants')).toEqual([]);
  }, 0);

  it('on symbols, the terms give it once the values are put in', () => {
    const some = forms.filter((_, index) => index % EVERY === 0);
    expect(strays(some, 'symbols')).toEqual([]);
  }, 0);
});
