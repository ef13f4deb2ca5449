import { beforeAll, describe, expect, it } from 'vitest';
import type { Engine } from '../../../src/engines/machine.ts';
import { loadUnicornEngine } from '../../../src/engines/unicorn/engine.ts';
import { unicornKnows, unicornMayRun } from '../../../src/engines/unicorn/support.ts';
import { builtinEngine } from '../../../src/engines/wasm/machine.ts';
import { hasMeaning } from '../../../src/semantics/table.ts';
import { flagMask, STATUS_FLAGS } from '../../../src/x86/registers.ts';
import { describeWith } from '../../support/system.ts';
import { formsOf } from '../support/forms.ts';
import { differenceOfRuns, plainStatements, randomProgram, runBySteps, runWhole } from '../support/programs.ts';
import { Random, SOAK } from '../support/random.ts';
import { withRig } from '../support/rig.ts';
import { State } from '../support/states.ts';

describeWith(['libunicorn2'], 'the Unicorn engine', () => {
  let engine: Engine;
  beforeAll(async () => {
    engine = await loadUnicornEngine();
  });

  describe.each([64, 32] as const)('on random %i-bit programs', (bits) => {
    it('agrees with the built-in engine, whole and by steps', async () => {
      const random = new Random(`unicorn ${bits}`);
      // The engines may differ in undefined flags, and the programs branch on any flag.
      const isCommon = (each) =>
        unicornMayRun(each) && hasMeaning(each) && !(each.flags.undefined & STATUS_FLAGS & ~flagMask('af'));
      const isCandidate = (mnemonic: string) => unicornKnows(mnemonic) && !/^(s[ah][lr]|r[oc][lr]|lahf)/.test(mnemonic);
      const statements = plainStatements(formsOf(isCommon, isCandidate), bits, random);
      const stops: string[] = [];
      for (let index = 0; index < 20 * SOAK; index++) {
        const program = await randomProgram(statements, bits, random);
        const before = new State(bits, random).bytes;
        const ours = withRig(builtinEngine, program, (rig) => runWhole(rig, before, 2000));
        withRig(engine, program, (rig) => {
          const whole = runWhole(rig, before, 2000);
          stops.push(whole.outcome.stop);
          if (whole.outcome.stop === 'unsupported') return;
          expect(differenceOfRuns(program, before, ours, whole)).toBeUndefined();
          if (whole.outcome.stop !== 'left') return;
          expect(differenceOfRuns(program, before, ours, runBySteps(rig, program, before, 4000))).toBeUndefined();
        });
      }
      expect(stops.filter((stop) => stop === 'left').length / stops.length).toBeGreaterThan(0.5);
    });
  });
});
