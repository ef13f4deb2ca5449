import { bufferNear, pointerText } from '../../findings/accounts/values.ts';
import type { Observation } from '../../harness/observe.ts';
import { blockPointerText } from '../../trace/places.ts';
import type { TraceStep } from '../../trace/recording.ts';
import { lowHalfOf, nameOfRegister, numberIn, type RegisterUse, registerIn } from '../../trace/registers.ts';
import type { MachineState } from '../../trace/replay.ts';
import { type Bits, FLAGS, RSP } from '../../x86/registers.ts';
import type { RoutineFacts, Run } from '../protocol.ts';
import { type Child, classes, element } from './dom.ts';
import { laneRows, vectorLanes, wordLanes } from './lanes.ts';

/** Numbers nearer to zero than this are given in decimal too. */
const SMALL = 1n << 24n;

const isStackPointer = ({ kind, index }: RegisterUse): boolean => kind === 'gpr' && index === RSP;

const argumentRegisters = ({ places }: RoutineFacts): number[] =>
  places.flatMap((place) => ('register' in place ? [place.register] : []));

/** The arguments' registers, the result's, and each that the call writes or names, as wide as it is ever used. */
function registersInUse({ recording: { steps }, vectors }: Run, routine: RoutineFacts): RegisterUse[] {
  const given = argumentRegisters(routine).concat(routine.abi.result ?? []);
  const all = [
    ...given.map((index): RegisterUse => ({ kind: 'gpr', index, size: 8 })),
    ...steps.flatMap((step) => step.registers.filter(({ kind, isJunk }) => kind !== 'vector' && !isJunk)),
    ...vectors,
  ];
  // Every routine's `ret` moves the stack pointer, which alone is no reason to show it.
  const usesStack = steps.slice(0, -1).some((step) => step.registers.some(isStackPointer));
  const widest = new Map<string, RegisterUse>();
  for (const use of all.filter((each) => usesStack || !isStackPointer(each))) {
    const key = `${use.kind}${use.index}`;
    if (use.size > (widest.get(key)?.size ?? 0)) widest.set(key, use);
  }
  return [...widest.values()];
}

/** Where buffers overlap, a pointer is given from each one that it points into. */
function pointerMeaning(address: number, observation: Observation): string {
  const { buffers } = observation;
  const inBlock = blockPointerText(observation, address);
  if (inBlock) return `= ${inBlock}`;
  const holders = buffers.filter((each) => address >= each.address && address <= each.address + each.extent);
  const named = holders.length > 0 ? holders : [bufferNear(buffers, address) ?? []].flat();
  return named.map((each) => `= ${pointerText([each], address, 1)}`).join(' ');
}

function meaningOf(use: RegisterUse, value: bigint, bits: Bits, observation: Observation): string {
  const [signed, asInt] = [BigInt.asIntN(bits, value), BigInt.asIntN(32, value)];
  if (signed > -SMALL && signed < SMALL) return `= ${signed}`;
  const isNegativeInt = use.kind === 'gpr' && value >> 32n === 0n && asInt < 0n && asInt > -SMALL;
  return isNegativeInt ? `${lowHalfOf(use.index)} = ${asInt}` : pointerMeaning(Number(value), observation);
}

function flagsLine({ flags }: MachineState, step: TraceStep | undefined): HTMLElement {
  const shown = FLAGS.filter((flag) => flag !== 'af').map((flag) =>
    element(
      'span',
      {
        class: classes('flag', flags[flag] && 'set', step?.flags[flag] !== undefined && 'changed'),
        title: flag in flags ? undefined : 'undefined: it may be 0 or 1',
      },
      `${flag.toUpperCase()} ${flag in flags ? Number(flags[flag]) : '?'}`,
    ),
  );
  return element('div', { class: 'flags' }, element('span', { class: 'label' }, 'flags'), ...shown);
}

export function registerPictures(run: Run, count: number, state: MachineState, routine: RoutineFacts): Child[] {
  const { steps, start, observation } = run.recording;
  const { bits } = routine.abi;
  const step: TraceStep | undefined = steps[count - 1];
  const writeOf = ({ kind, index }: RegisterUse, by: TraceStep | undefined) =>
    by?.registers.find((each) => each.kind === kind && each.index === index);
  const isChanged = (use: RegisterUse): boolean => writeOf(use, step) !== undefined;
  const isGiven = ({ kind, index }: RegisterUse): boolean =>
    kind === 'gpr' && [RSP, ...argumentRegisters(routine)].includes(index);
  const isJunk = (use: RegisterUse): boolean => {
    const latest = writeOf(
      use,
      steps.findLast((each, at) => at < count && writeOf(use, each)),
    );
    return latest ? latest.isJunk === true : !isGiven(use);
  };
  const uses = registersInUse(run, routine);

  const scalars = uses
    .filter(({ kind }) => kind !== 'vector')
    .map((use) => {
      const value = (use.kind === 'gpr' ? state.gprs : state.masks)[use.index];
      const depth = value - numberIn(registerIn(start, 'gpr', RSP));
      const meaning = isStackPointer(use)
        ? `= entry${depth < 0 ? '' : '+'}${depth}`
        : meaningOf(use, value, bits, observation);
      return element(
        'div',
        { class: classes('register', isChanged(use) && 'changed', isJunk(use) && 'junk') },
        element('span', { class: 'label' }, nameOfRegister(use, bits)),
        element('span', { class: 'value' }, `0x${value.toString(16)}`),
        element('b', {}, isJunk(use) ? 'junk' : meaning),
      );
    });
  // A register keeps its row while it holds no word, so that the rest hold still.
  const words = uses
    .filter((use) => steps.some((each) => writeOf(use, each)?.word))
    .flatMap((use) =>
      laneRows(nameOfRegister(use, bits), wordLanes(state.gprs[use.index], state.words[use.index]), isChanged(use)),
    );
  const vectors = uses
    .filter(({ kind }) => kind === 'vector')
    .sort((a, b) => a.index - b.index)
    .flatMap((use) => {
      const lanes = vectorLanes(state.vectors[use.index].subarray(0, use.size), isJunk(use));
      return laneRows(nameOfRegister(use, bits), lanes, isChanged(use));
    });
  return [
    words.length > 0 && element('div', { class: 'words' }, ...words),
    vectors.length > 0 && element('div', { class: 'vectors' }, ...vectors),
    element('div', { class: 'scalars' }, ...scalars),
    flagsLine(state, step),
  ];
}
