import { STATE } from '../engines/state.ts';
import type { BufferView } from '../harness/observe.ts';
import { FLAGS, type Flag, flagMask, STATUS_FLAGS } from '../x86/registers.ts';
import { Pages } from './pages.ts';
import type { Recording, RegisterKind, Word } from './recording.ts';
import { numberIn, REGISTER_FILES, registerIn } from './registers.ts';

export interface MachineState {
  /** The instruction that runs next; after a fault, the one that failed. */
  address: number;
  /** In the order of GPR_NAMES. */
  gprs: bigint[];
  /** What each was worked out from, if from a word of memory. */
  words: (Word | undefined)[];
  /** Without those that are undefined. */
  flags: Partial<Record<Flag, boolean>>;
  /** 32 of 64 bytes. */
  vectors: Uint8Array[];
  masks: bigint[];
  /** With `after` and `touched` as they are at this point. */
  buffers: BufferView[];
}

/** The registers and buffers after `count` steps: 0 is the entry, `steps.length` the end. */
export function stateAt({ start, steps, observation }: Recording, count: number): MachineState {
  const registers = start.slice();
  const pages = new Pages(observation.buffers);
  const words: MachineState['words'] = [];
  const done = steps.slice(0, count);
  for (const step of done) {
    for (const { kind, index, after, word } of step.registers) {
      registers.set(after, REGISTER_FILES[kind].offset(index));
      if (kind === 'gpr') words[index] = word;
    }
    for (const access of step.accesses) pages.apply(access);
  }
  const rflags = done.at(-1)?.rflags ?? new DataView(registers.buffer).getUint32(STATE.rflags, true);
  const defined = FLAGS.filter((flag) => !((done.at(-1)?.undefinedFlags ?? STATUS_FLAGS) & flagMask(flag)));
  const all = (kind: RegisterKind): Uint8Array[] =>
    Array.from({ length: REGISTER_FILES[kind].count }, (_, index) => registerIn(registers, kind, index));
  return {
    address: done.at(-1)?.next ?? steps[0].address,
    gprs: all('gpr').map(numberIn),
    words,
    flags: Object.fromEntries(defined.map((flag) => [flag, (rflags & flagMask(flag)) !== 0])),
    vectors: all('vector'),
    masks: all('mask').map(numberIn),
    buffers: pages.views,
  };
}
