import { readFileSync } from 'node:fs';
import { beforeAll, describe, expect, it } from 'vitest';
import { effectOf } from '../../../src/semantics/effect.ts';
import { GROUPS } from '../../../src/semantics/table.ts';
import { describeWith, scratchFolder } from '../../support/system.ts';
import { comparableForms, type Form, isComparable } from '../support/forms.ts';
import { Host } from '../support/host.ts';
import { currentList, LIST_FILE } from '../support/listing.ts';
import { SOAK } from '../support/random.ts';
import { digest, disagreements, type Trial, trialsOf } from '../support/trials.ts';
import { readDigests } from '../support/vectors.ts';
import { modelled, needsModel } from './model/model.ts';

/** From the "Flags Affected" sections of Intel's manual. */
const UNDEFINED_FLAGS: [RegExp, string][] = [
  [/^(and|or|xor|test)$/, 'af'],
  [/^i?mul$/, 'pf af zf sf'],
  [/^i?div$/, 'cf pf af zf sf of'],
  [/^bs[fr]$/, 'cf pf af sf of'],
  [/^(bt[crs]?|[lt]zcnt)$/, 'pf af sf of'],
  [/^(andn|blsi|blsr|blsmsk|bzhi)$/, 'pf af'],
  [/^bextr$/, 'pf af sf'],
];

const groups = comparableForms();
const digests = readDigests();
const folder = scratchFolder();
let host: Host | undefined;

describe.each(groups)('%s', (heading, forms) => {
  const firstRound = new Map<Form, Trial[]>();
  const trialsIn = (round: number, chosen: Form[]) =>
    chosen.flatMap((form) => (round === 0 ? (firstRound.get(form) as Trial[]) : trialsOf(form, round)));
  beforeAll(() => {
    for (const form of forms) firstRound.set(form, trialsOf(form, 0));
    return () => firstRound.clear();
  });

  it('every instruction in the table has a form, and every form has a trial that runs to its end', () => {
    expect(new Set(forms.map(({ mnemonic }) => mnemonic))).toEqual(
      new Set(Object.keys(GROUPS[heading]).filter(isComparable)),
    );
    expect(forms.filter((form) => !trialsIn(0, [form]).some(({ outcome }) => outcome.after))).toEqual([]);
  });

  it('every form gives what was recorded from a real CPU; `npm run record` adds a new one', () => {
    const strays = forms.filter((form) => {
      const trials = trialsIn(0, [form]);
      const outcomes = trials.map(({ outcome }) => outcome);
      return form.name in digests ? digests[form.name] !== digest(trials, outcomes) : !needsModel(form);
    });
    expect(strays.map(({ name }) => name)).toEqual([]);
  });

  it('every form leaves undefined just the flags that the manuals do', () => {
    const encodings = new Map(trialsIn(0, forms).map(({ program, instruction }) => [program, instruction]));
    for (const [program, instruction] of encodings) {
      const { mnemonic, operands } = instruction;
      // A shift's depend on its count, and status.test.ts has those.
      if (/^(s[ah][lr]d?|r[oc][lr])$/.test(mnemonic)) continue;
      const found = effectOf(program, instruction).statements.flatMap((each) =>
        each.kind === 'set' && each.value.op === 'undefined' ? each.value.flag : [],
      );
      const [, expected = ''] = UNDEFINED_FLAGS.find(([pattern]) => pattern.test(mnemonic)) ?? [];
      expect(found.join(' '), `${mnemonic} ${operands.map(({ kind }) => kind)}`).toBe(expected);
    }
  });

  if (forms.some(needsModel)) {
    it('the forms that a host may lack agree with the scalar model', () => {
      for (let round = 0; round < SOAK; round++) {
        const trials = trialsIn(round, forms.filter(needsModel));
        expect(disagreements(trials, trials.map(modelled))).toEqual([]);
      }
    });
  }

  describeWith(['gcc'], 'on the host CPU', () => {
    it('registers, defined flags, memory and faults are the same', ({ skip }) => {
      host ??= new Host(folder);
      const runnable = forms.filter((form) => host?.has(form));
      if (runnable.length === 0) skip('this CPU has none of these instructions');
      for (let round = 0; round < SOAK; round++) {
        const trials = trialsIn(round, runnable);
        expect(disagreements(trials, host.run(trials), host.vectorSize)).toEqual([]);
      }
    });
  });
});

it('the manual lists the instructions of the table; `npm run record` updates it', () => {
  expect(readFileSync(LIST_FILE, 'utf8')).toBe(currentList());
});
