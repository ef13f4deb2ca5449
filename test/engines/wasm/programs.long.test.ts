import { describe, expect, it } from 'vitest';
import { STATE } from '../../../src/engines/state.ts';
import { builtinEngine } from '../../../src/engines/wasm/machine.ts';
import type { Program } from '../../../src/objects/program.ts';
import { comparableForms } from '../support/forms.ts';
import { using } from '../support/machines.ts';
import { differenceOfRuns, plainStatements, randomProgram, runBySteps, runWhole } from '../support/programs.ts';
import { Random, SOAK, times } from '../support/random.ts';
import { assemble, withRig } from '../support/rig.ts';
import { DATA } from '../support/snapshot.ts';
import { State } from '../support/states.ts';

const forms = comparableForms().flatMap(([, group]) => group);
const general = forms.filter(({ name }) => !/mm|kr/.test(name) || /Pcmp.str|Ptest|Kortest|Pmovmskb|Movd_/.test(name));

/** Returns how each run stopped. Repeats use up the budget of a whole run too, so it gets more. */
function expectSameAsSteps(program: Program, random: Random, steps: number): string[] {
  return withRig(builtinEngine, program, (rig) =>
    times(4, (index) => {
      const before = new State(program.bits, random).bytes;
      before.writeInt32LE(random.below(4096), STATE.undefinedFlags);
      rig.setWindows(false);
      const stepped = runBySteps(rig, program, before, steps);
      rig.setWindows(index > 0);
      const whole = runWhole(rig, before, stepped.outcome.stop === 'budget' ? steps / 2 : 30 * steps);
      expect(differenceOfRuns(program, before, stepped, whole)).toBeUndefined();
      return whole.outcome.stop;
    }),
  );
}

describe.each([64, 32] as const)('a translated %i-bit routine does what single steps do', (bits) => {
  it('through random branches, loops, calls, jump tables and repeated string instructions', async () => {
    const random = new Random(`programs ${bits}`);
    const statements = plainStatements(general, bits, random);
    const stops: string[] = [];
    for (let index = 0; index < 60 * SOAK; index++) {
      stops.push(...expectSameAsSteps(await randomProgram(statements, bits, random), random, 600));
    }
    expect(new Set(stops)).toEqual(new Set(['left', 'budget', 'refused']));
  });

  it('in the flags that each form keeps from the instruction before it', async () => {
    const random = new Random(`flags ${bits}`);
    const r = bits === 64 ? 'r' : 'e';
    const log = `pushf\npop ${r}ax\nmov ecx, ${DATA}\nadd [${r}cx], eax\nrol dword ptr [${r}cx], 3\nmov ecx, [${r}cx]`;
    const statements = plainStatements(general, bits, random);
    while (statements.length > 0) {
      const pieces = statements.splice(0, 100).map((statement) => `add dl, cl\n${statement}\n${log}`);
      const program = await assemble(`${pieces.join('\n')}\nret`, bits);
      expect(expectSameAsSteps(program, random, 1000)).toEqual(times(4, () => 'left'));
    }
  });
});

it('a routine too long for one translation keeps its flags across the seams', () =>
  using(() => builtinEngine)('xor eax, eax\n.rept 3500\nstc\nadc eax, 0\n.endr\nret', (rig) => {
    expect([rig.call().run(10_000), rig.register('rax'), rig.machine.instructions]).toEqual(['left', 3500n, 7002]);
  }));
