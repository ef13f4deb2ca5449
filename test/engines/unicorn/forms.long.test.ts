import { beforeAll, expect, it } from 'vitest';
import type { Engine } from '../../../src/engines/machine.ts';
import { STATE } from '../../../src/engines/state.ts';
import { loadUnicornEngine } from '../../../src/engines/unicorn/engine.ts';
import { unicornKnows, unicornMayRun } from '../../../src/engines/unicorn/support.ts';
import { hasMeaning } from '../../../src/semantics/table.ts';
import { flagMask } from '../../../src/x86/registers.ts';
import { describeWith, scratchFolder } from '../../support/system.ts';
import { type Form, formsOf } from '../support/forms.ts';
import { Host } from '../support/host.ts';
import { SOAK } from '../support/random.ts';
import { disagreements, type Trial, trialsOf } from '../support/trials.ts';

/** Some CPUs too clear the upper half of a 32-bit destination when there is no bit to find. */
const scansZero = ({ instruction, outcome: { after } }: Trial): boolean =>
  /^bs[fr]$/.test(instruction.mnemonic) &&
  instruction.operands[0].size === 4 &&
  Boolean(after && after.readUInt32LE(STATE.rflags) & flagMask('zf'));

const usesMmx = ({ instruction }: Trial): boolean =>
  instruction.operands.some(({ kind, size }) => kind === 'other' && size === 8);

const isComparable = (trial: Trial): boolean => trial.outcome.stop !== 'unsupported' && !scansZero(trial);

const bytesTouched = ({ accesses }: Trial): string =>
  String(accesses.map(({ address, size, write }) => `${address} ${size} ${write}`).sort());

describeWith(['libunicorn2', 'gcc'], 'each form that the Unicorn engine runs', () => {
  const folder = scratchFolder();
  let [engine, host, forms]: [Engine?, Host?, Form[]?] = [];
  beforeAll(async () => {
    engine = await loadUnicornEngine();
    host = new Host(folder);
    // A snapshot holds no x87 state.
    const isInSnapshot = (form: Form) => !form.features.some((name) => name.startsWith('FPU'));
    forms = formsOf(unicornMayRun, unicornKnows).filter((form) => host?.has(form) && isInSnapshot(form));
  });

  /** Notes the instructions after which the x87 stack is in use. */
  const watching =
    (filled: Set<unknown>): Engine =>
    (program, heap, bus) => {
      const machine = engine(program, heap, bus);
      const step = machine.step.bind(machine);
      machine.step = () => {
        const stop = step();
        if (stop === 'stepped' && heap.words[STATE.x87InUse >> 2]) filled.add(program);
        return stop;
      };
      return machine;
    };

  it('does what the host CPU does, fills the x87 stack only by MMX, and touches the bytes that the built-in engine touches', () => {
    expect(forms.length).toBeGreaterThan(800);
    for (let round = 0; round < SOAK; round++) {
      const filled = new Set();
      const byForm = forms.map((form) => trialsOf(form, round, watching(filled)));
      const trials = byForm.flat().filter(isComparable);
      expect(trials.length / byForm.flat().length).toBeGreaterThan(0.97);
      expect(disagreements(trials, host.run(trials), 16)).toEqual([]);
      const misjudged = trials.filter((trial) => trial.outcome.after && filled.has(trial.program) !== usesMmx(trial));
      expect([...new Set(misjudged.map(({ instruction }) => instruction.mnemonic))]).toEqual([]);

      const strays = forms.filter((form, index) => {
        const theirs = byForm[index];
        if (!theirs.some(({ instruction, accesses }) => accesses.length > 0 && hasMeaning(instruction))) return false;
        const ours = trialsOf(form, round);
        return theirs.some((trial, at) => trial.outcome.after && bytesTouched(trial) !== bytesTouched(ours[at]));
      });
      expect(strays.map(({ name }) => name)).toEqual([]);
    }
  });
});
