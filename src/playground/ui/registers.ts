import { hexOf } from '../../arguments/text.ts';
import { bufferNear, pointerText } from '../../findings/values.ts';
import type { BufferView } from '../../harness/observe.ts';
import type { StepMask, TraceStep } from '../../teaching/trace/recording.ts';
import { nameOfRegister, numberIn, type RegisterUse, registerIn } from '../../teaching/trace/registers.ts';
import type { MachineState } from '../../teaching/trace/replay.ts';
import { ABIS } from '../../x86/conventions.ts';
import { type Bits, FLAGS, RAX, RSP } from '../../x86/registers.ts';
import { ROW } from '../memory-rows.ts';
import type { RoutineFacts, Run } from '../protocol.ts';
import { type Child, classes, element } from './dom.ts';
import { byteText } from './memory.ts';

/** Numbers nearer to zero than this are given in decimal too. */
const SMALL = 1n << 24n;

/** The arguments' registers, the result's, and each that the call writes or names, as wide as it is ever used. */
function registersInUse({ recording: { steps }, vectors }: Run, { abi, roles }: RoutineFacts): RegisterUse[] {
  const given = [...ABIS[abi].arguments.slice(0, roles.slots.length), RAX];
  const all = [
    ...given.map((index): RegisterUse => ({ kind: 'gpr', index, size: 8 })),
    ...steps.flatMap((step) => step.registers.filter(({ kind }) => kind !== 'vector')),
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

const isStackPointer = ({ kind, index }: RegisterUse): boolean => kind === 'gpr' && index === RSP;

function meaningOf(value: bigint, bits: Bits, buffers: readonly BufferView[]): string {
  const signed = BigInt.asIntN(bits, value);
  if (signed > -SMALL && signed < SMALL) return `${signed}`;
  return bufferNear(buffers, Number(value)) ? pointerText(buffers, Number(value), 1) : '';
}

/** Rows of 16 lanes, the first under a label. */
function laneRows(label: string, lanes: HTMLElement[], isChanged = false): HTMLElement[] {
  return Array.from({ length: Math.ceil(lanes.length / ROW) }, (_, row) =>
    element(
      'div',
      { class: classes('lanes', isChanged && 'changed') },
      element('span', { class: 'label' }, row === 0 ? label : ''),
      ...lanes.slice(row * ROW, (row + 1) * ROW),
    ),
  );
}

const lane = (text: string, ...names: (string | false)[]): HTMLElement =>
  element('span', { class: classes('lane', ...names) }, text);

/** Each bit of a mask under the bytes that it stands for. */
function maskPicture({ name, bits, laneSize, sources }: StepMask, buffers: readonly BufferView[]): HTMLElement {
  const marks = bits.flatMap((bit) => [
    lane(bit ? '1' : '0', bit ? 'set' : 'zero'),
    ...Array.from({ length: laneSize - 1 }, () => lane('', bit && 'set')),
  ]);
  const layers = [
    ...sources.map(({ address, register, bytes }) =>
      laneRows(
        register ?? pointerText(buffers, address ?? 0, 1),
        Array.from(bytes, (byte) => lane(byteText(byte))),
      ),
    ),
    laneRows(name, marks, true),
  ];
  const rows = layers[layers.length - 1].flatMap((_, row) => layers.map((layer) => layer[row]));
  return element(
    'figure',
    { class: 'mask' },
    element('figcaption', {}, `Each bit of ${name} stands for the lane above it`),
    ...rows,
  );
}

function flagsLine({ flags }: MachineState, step: TraceStep | undefined): HTMLElement {
  const shown = FLAGS.filter((flag) => flag !== 'af').map((flag) =>
    element(
      'span',
      { class: classes('flag', flags[flag] && 'set', step?.flags[flag] !== undefined && 'changed') },
      `${flag.toUpperCase()} ${Number(flags[flag])}`,
    ),
  );
  return element('div', { class: 'flags' }, element('span', { class: 'label' }, 'flags'), ...shown);
}

export function registerPictures(run: Run, count: number, state: MachineState, routine: RoutineFacts): Child[] {
  const { recording } = run;
  const { bits, arguments: given } = ABIS[routine.abi];
  const step: TraceStep | undefined = recording.steps[count - 1];
  const writes = ({ kind, index }: RegisterUse, by: TraceStep | undefined): boolean =>
    by?.registers.some((each) => each.kind === kind && each.index === index) ?? false;
  const isJunk = (use: RegisterUse): boolean =>
    !(use.kind === 'gpr' && (use.index === RSP || given.slice(0, routine.roles.slots.length).includes(use.index))) &&
    !recording.steps.some((each, at) => at < count && writes(use, each));
  const uses = registersInUse(run, routine);

  const scalars = uses
    .filter(({ kind }) => kind !== 'vector')
    .map((use) => {
      const value = (use.kind === 'gpr' ? state.gprs : state.masks)[use.index];
      const depth = value - numberIn(registerIn(recording.start, 'gpr', RSP));
      const meaning = isStackPointer(use)
        ? `entry${depth < 0 ? '' : '+'}${depth}`
        : meaningOf(value, bits, state.buffers);
      return element(
        'div',
        { class: classes('register', writes(use, step) && 'changed', isJunk(use) && 'junk') },
        element('span', { class: 'label' }, nameOfRegister(use, bits)),
        element('span', { class: 'value' }, `0x${value.toString(16)}`),
        element('b', {}, isJunk(use) ? 'junk' : meaning && `= ${meaning}`),
      );
    });
  const vectors = uses
    .filter(({ kind }) => kind === 'vector')
    .sort((a, b) => a.index - b.index)
    .flatMap((use) => {
      const lanes = Array.from(state.vectors[use.index].subarray(0, use.size), (byte) =>
        lane(hexOf(byte, 2), isJunk(use) ? 'junk' : byte === 0xff ? 'set' : byte === 0 && 'zero'),
      );
      return laneRows(nameOfRegister(use, bits), lanes, writes(use, step));
    });
  return [
    vectors.length > 0 && element('div', { class: 'vectors' }, ...vectors),
    step?.mask && maskPicture(step.mask, state.buffers),
    element('div', { class: 'scalars' }, ...scalars),
    flagsLine(state, step),
  ];
}
