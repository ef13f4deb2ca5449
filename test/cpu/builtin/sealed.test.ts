import { describe, expect, it } from 'vitest';
import { builtinEngine } from '../../../src/cpu/builtin/machine.ts';
import { PAGE } from '../../../src/cpu/heap.ts';
import { STATE } from '../../../src/cpu/state.ts';
import { WINDOW, windowPair } from '../../../src/cpu/windows.ts';
import { IMAGE_BASE, type Program } from '../../../src/link/program.ts';
import { instantiate } from '../../../src/wasm/module.ts';
import { formsByGroup } from '../support/forms.ts';
import { differenceOfRuns, plainStatements, randomProgram, runWhole } from '../support/programs.ts';
import { Random, SOAK, times } from '../support/random.ts';
import { assemble, type Rig, STACK_TOP, withRig } from '../support/rig.ts';
import { DATA } from '../support/snapshot.ts';
import { State } from '../support/states.ts';

const FUEL = 20_000;
const forms = formsByGroup().flatMap(([, group]) => group);

/** Opens a window on all that the rig allows, so that `run` asks the bus only for what it refuses. */
function openAll({ heap, pages }: Rig): void {
  for (const { address, offset, size } of pages) {
    for (const side of address < DATA ? [WINDOW.read] : [WINDOW.read, WINDOW.write])
      heap.kernels.open(windowPair(address) + side, address, offset, 0, size);
  }
}

/** Gives a function like `runWhole`, which gives nothing if the sealed routine gave up. */
function sealedIn(rig: Rig, program: Program) {
  const { heap, machine } = rig;
  const landings = program.symbols.filter(({ name }) => /^block|^helper/.test(name)).map(({ address }) => address);
  const { body, saved } = machine.seal({ entry: IMAGE_BASE, landings, isWanted: () => true });
  const { run } = instantiate(heap.memory, { run: body });
  const start = heap.allocate(PAGE);
  return (before: Buffer, fuel = FUEL) => {
    rig.load(before);
    rig.call();
    heap.bytes.copyWithin(start, 0, STATE.upperDirty).fill(0xaa, 0, STATE.upperDirty);
    const instructions = run(fuel, start);
    const coverage = machine.takeCoverage();
    if (instructions === 0) return undefined;
    for (const { offset, size } of saved) heap.bytes.copyWithin(start + offset, offset, offset + size);
    heap.bytes.copyWithin(0, start, start + STATE.upperDirty);
    return { outcome: rig.outcome('left'), instructions, coverage, stoppedAt: machine.stoppedAt };
  };
}

/** Returns how each run stopped. */
function expectSameAsRun(program: Program, random: Random, count: number): string[] {
  return withRig(builtinEngine, program, (rig) => {
    const runSealed = sealedIn(rig, program);
    openAll(rig);
    return times(count, () => {
      const before = new State(program.bits, random).bytes;
      before.writeInt32LE(random.below(4096), STATE.undefinedFlags);
      const whole = runWhole(rig, before, FUEL);
      const sealed = runSealed(before);
      expect(sealed !== undefined, `run stopped as ${whole.outcome.stop}`).toBe(whole.outcome.stop === 'left');
      if (sealed) expect(differenceOfRuns(program, before, whole, sealed)).toBeUndefined();
      return whole.outcome.stop;
    });
  });
}

/** Accesses through a few registers about one end of the data page, among branches and changes to those registers. */
function accessesNearGuard(bits: 32 | 64, random: Random): string {
  const r = bits === 64 ? 'r' : 'e';
  const inward = random.pick([1, -1]);
  const edge = inward > 0 ? DATA : DATA + PAGE;
  const place = () => `[${r}si ${random.pick(['', '', `+ ${r}di`, `+ 2 * ${r}di`])} + ${random.below(49) - 32}]`;
  const pieces = [
    () => `add ${random.pick(['al', 'ax', 'eax'])}, ${place()}`,
    () => `mov ${place()}, ${random.pick(['al', 'ax', 'eax'])}`,
    () => `xadd ${place()}, eax`,
    () => `movdqu xmm1, ${place()}\npaddb xmm0, xmm1`,
    () => `vmovdqu ${place()}, ymm0`,
    () => `${random.pick(['add', 'sub'])} ${r}${random.pick(['si', 'di'])}, ${random.below(8)}`,
    () => `add al, [${r}si + ${r}di]\ninc ${r}di\nadd al, [${r}si + ${r}di]`,
    () => random.pick(['lodsb', `xchg ${r}si, ${r}bx`]),
    () => `rol edx, 1\njc 1f\nadd al, ${place()}\n${random.pick(['', `inc ${r}si`])}\n1:`,
    () => `mov ecx, 3\n1: add al, ${place()}\nsub ${r}si, ${inward}\nloop 1b`,
    () => `mov ecx, 3\nrep lodsb\nadd al, [${r}si]`,
  ];
  const pointer = (name: string) =>
    `and e${name}, 31\nimul e${name}, e${name}, ${inward}\nadd e${name}, ${edge + 22 * inward}`;
  return [pointer('si'), pointer('bx'), 'and edi, 3', ...times(10, () => random.pick(pieces)()), 'ret'].join('\n');
}

describe.each([64, 32] as const)(
  'a sealed %i-bit routine does what `run` does, or gives up where that stops',
  (bits) => {
    it('through random branches, loops, calls, jump tables and repeated string instructions', async () => {
      const random = new Random(`sealed programs ${bits}`);
      const statements = plainStatements(forms, bits, random);
      const stops: string[] = [];
      for (let index = 0; index < 40 * SOAK; index++) {
        stops.push(...expectSameAsRun(await randomProgram(statements, bits, random), random, 4));
      }
      expect(new Set(stops)).toEqual(new Set(['left', 'budget', 'refused']));
    });

    it('in every form that works on registers alone', async () => {
      const random = new Random(`sealed forms ${bits}`);
      const statements = plainStatements(forms, bits, random);
      while (statements.length > 0) {
        const program = await assemble(`${statements.splice(0, 12).join('\n')}\nret`, bits);
        expect(expectSameAsRun(program, random, 2)).toEqual(['left', 'left']);
      }
    });

    it('when accesses through the same registers come near a guard page', async () => {
      const random = new Random(`sealed accesses ${bits}`);
      const stops: string[] = [];
      for (let index = 0; index < 60 * SOAK; index++) {
        stops.push(...expectSameAsRun(await assemble(accessesNearGuard(bits, random), bits), random, 48));
      }
      for (const stop of ['left', 'refused'])
        expect(stops.filter((each) => each === stop).length).toBeGreaterThan(stops.length / 8);
    });
  },
);

it.each([
  ['a window that it has only read', `mov esi, ${IMAGE_BASE + 64}\nmov al, [rsi]\nmov [rsi + 1], al`],
  [
    'what a rise of the stack pointer has left behind',
    'sub rsp, 16\nmov rsi, rsp\nmov [rsi], al\nadd rsp, 16\nmov [rsi + 1], al',
  ],
  ['an address that has wrapped', `mov rsi, ${2 ** 32 - 8}\nmov al, [esi]\nmov al, [esi + 8]`],
  ['the far end of the address space', 'mov rsi, 0x7ffffffffffffffc\nmov rax, [rsi]'],
])('a sealed routine gives up at an access to %s', async (_, source) => {
  const program = await assemble(`${source}\nret`);
  withRig(builtinEngine, program, (rig) => {
    const runSealed = sealedIn(rig, program);
    openAll(rig);
    rig.heap.kernels.open(windowPair(2 ** 32), 2 ** 32 - PAGE, rig.heap.allocate(2 * PAGE), 0, 2 * PAGE);
    rig.heap.words[STATE.stackWindows >> 2] = windowPair(STACK_TOP);
    const before = new State(64, new Random('give up')).bytes;
    runWhole(rig, before, FUEL);
    expect(rig.accesses).toHaveLength(1);
    expect(runSealed(before)).toBeUndefined();
  });
});

it('a sealed routine gives up unless its fuel covers every instruction', async () => {
  const program = await assemble('nop\nnop\nret');
  withRig(builtinEngine, program, (rig) => {
    const runSealed = sealedIn(rig, program);
    openAll(rig);
    const before = new State(64, new Random('fuel')).bytes;
    expect([2, 3].map((fuel) => runSealed(before, fuel)?.instructions)).toEqual([undefined, 3]);
  });
});
