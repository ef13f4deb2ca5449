/** Seeded programs with tangled control flow, and what running one comes to. */

import { coverageKey, type Stop } from '../../../src/engines/machine.ts';
import { STATE } from '../../../src/engines/state.ts';
import { IMAGE_BASE, type Program } from '../../../src/objects/program.ts';
import { decode, isCode } from '../../../src/x86/decode.ts';
import type { Instruction } from '../../../src/x86/instruction.ts';
import { type Bits, flagMask, RSP } from '../../../src/x86/registers.ts';
import { acceptedEncoding, type Form } from './forms.ts';
import { type Random, times } from './random.ts';
import { assemble, type Rig } from './rig.ts';
import { DATA, difference, type Outcome } from './snapshot.ts';

const CONDITIONS = 'o no b ae e ne be a s ns p np l ge le g'.split(' ');

const isPlain = ({ flow, stackChange, operands, mnemonic }: Instruction): boolean =>
  flow === 'next' &&
  stackChange === 0 &&
  !/div|leave|sh[lr]d/.test(mnemonic) &&
  operands.every((each) => each.kind !== 'memory' && !(each.kind === 'gpr' && each.index === RSP));

/** One statement for each form that can work on registers alone, and falls through. */
export function plainStatements(forms: Form[], bits: Bits, random: Random): string[] {
  return forms.flatMap(({ name, modes, accepts }) => {
    const found =
      modes.includes(bits) && acceptedEncoding(name, { bits, random, memory: false, masked: false }, accepts);
    if (!found || !isPlain(found.instruction)) return [];
    return `.byte ${found.program.image.subarray(0, found.instruction.next - IMAGE_BASE).join()}`;
  });
}

/** Blocks that branch, call and jump through tables to one another, so loops have several entries. */
export function randomProgram(statements: string[], bits: Bits, random: Random): Promise<Program> {
  const r = bits === 64 ? 'r' : 'e';
  const count = 3 + random.below(12);
  const slot = () => `[${r}bp + ${random.below(200)}]`;
  const withData = (...lines: string[]) => [`push ${r}bp`, `mov ebp, ${DATA}`, ...lines, `pop ${r}bp`].join('\n');
  const string = () => `${random.pick(['rep movs', 'rep stos', 'repe cmps', 'repne scas'])}${random.pick([...'bw'])}`;
  const effects = [
    ...times(8, () => () => random.pick(statements)),
    () => withData(`set${random.pick(CONDITIONS)} byte ptr ${slot()}`),
    () => withData(`${random.pick(['adc', 'sbb', 'xor', 'cmp'])} ${slot()}, ${random.pick(['al', 'ecx', 'edx'])}`),
    () => `cmp ${random.pick(['al', 'cl', 'dh'])}, ${random.below(256)}`,
    () =>
      [`mov esi, ${DATA + 64 + random.below(9)}`, `mov edi, ${DATA + 64 + random.below(20)}`]
        .concat(`mov ecx, ${random.below(random.pick([2, 24]))}`, string())
        .join('\n'),
    () => (random.oneIn(30) ? `mov eax, [${r}sp + 0x2000]` : 'nop'),
  ];
  const body = () => times(random.below(5), () => random.pick(effects)()).join('\n');
  const branch = (target: string) => `j${random.pick(CONDITIONS)} ${target}`;
  const tables: string[] = [];
  const endings = (at: number) => {
    const later = () => `block${at + 1 + random.below(count - at)}`;
    const through = (instruction: string, targets: string[]) => {
      tables.push(`table${at}: .${bits === 64 ? 'quad' : 'long'} ${targets}`);
      return `set${random.pick(CONDITIONS)} al\nmovzx eax, al\n${instruction} [table${at} + ${bits / 8} * ${r}ax]`;
    };
    return [
      () => branch(later()),
      () => branch(later()),
      () => `rol edx, 1\n${branch(`block${random.below(count)}`)}`,
      () => (random.oneIn(3) ? branch(`block${random.below(count)}`) : `jmp ${later()}`),
      () => `call helper${random.below(3)}`,
      () => through('jmp', [later(), later()]),
      () => through('call', ['helper0', 'helper1']),
    ];
  };
  const blocks = times(count, (at) => `block${at}:\n${body()}\n${random.pick(endings(at))()}`);
  const helpers = times(3, (at) => {
    const inner = at < 2 && random.oneIn(2) ? `${random.pick(['call', 'jmp'])} helper${at + 1}` : '';
    return `helper${at}:\n${body()}\n${branch('1f')}\n${inner}\n${body()}\n1: ret`;
  });
  return assemble([...blocks, `block${count}: ret`, ...helpers, '.section .rodata', ...tables].join('\n'), bits);
}

export interface Run {
  outcome: Outcome;
  instructions: number;
  stoppedAt: number;
  coverage: Set<number>;
}

/** `run` need not leave the status flags. */
function finish(rig: Rig, stop: Stop, instructions: number, coverage: Set<number>): Run {
  rig.heap.words[STATE.rflags >> 2] &= flagMask('df');
  return { outcome: rig.outcome(stop), instructions, stoppedAt: rig.machine.stoppedAt, coverage };
}

export function runWhole(rig: Rig, before: Buffer, budget: number): Run {
  rig.load(before);
  const stop = rig.call().run(budget);
  return finish(rig, stop, rig.machine.instructions, rig.machine.takeCoverage());
}

export function runBySteps(rig: Rig, program: Program, before: Buffer, budget: number): Run {
  rig.load(before);
  rig.call();
  const coverage = new Set<number>();
  const rip = () => rig.heap.getNumber(STATE.rip);
  let [stop, count]: [Stop, number] = ['stepped', 0];
  for (; stop === 'stepped' && count < budget; count++) {
    const { address, flow, next } = decode(program, rip());
    stop = rig.machine.step();
    coverage.add(coverageKey(address, 'executed'));
    if (flow === 'branch' && isCode(program, rip()))
      coverage.add(coverageKey(address, rip() === next ? 'notTaken' : 'taken'));
  }
  return finish(rig, stop === 'stepped' ? 'budget' : stop, count, coverage);
}

/** How two runs differ in what the Machine interface promises for their stop, or nothing. */
export function differenceOfRuns(program: Program, before: Buffer, expected: Run, actual: Run): string | undefined {
  const how = difference(before, expected.outcome, actual.outcome);
  if (how || expected.outcome.stop === 'budget') return how;
  // From outside, a branch to the next instruction looks the same whether it is taken or not.
  const isVisible = (key: number) =>
    key % 4 === 0 || decode(program, key >> 2).target !== decode(program, key >> 2).next;
  const [wanted, got] = [expected, actual].map(({ outcome, instructions, stoppedAt, coverage }) =>
    JSON.stringify({ instructions, stoppedAt, coverage: outcome.after && [...coverage].filter(isVisible).sort() }),
  );
  return wanted === got ? undefined : `expected ${wanted}, got ${got}`;
}
