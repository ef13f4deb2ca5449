/** The part of a call's starting state that the routine was seen to use. */
import { STATE } from '../../engines/state.ts';
import { withHarness } from '../../harness/harness.ts';
import { stackTop } from '../../harness/memory/addresses.ts';
import type { Observation } from '../../harness/observe.ts';
import type { Subject } from '../../harness/subject.ts';
import { traceCall } from '../../harness/trace.ts';
import { decode, isCode } from '../../x86/decode.ts';
import { PAGE, TWO_32 } from '../../x86/image.ts';
import type { Instruction } from '../../x86/instruction.ts';

const MOST_STEPS = 100_000;
/** What the caller's frame holds, wherever the routine does not read it. */
const CANARY = 0xcc;

export interface Start {
  /** Laid out as STATE says. */
  registers: DataView;
  /** The instructions that the call ran, each once. */
  executed: Instruction[];
  /** From the lowest byte that is read before it is written, to the top of the stack. */
  stack: { address: number; bytes: Uint8Array };
}

/** The host's own stack lies about where the emulated one does, so the copy keeps only the low 32 bits of its address. */
export const onHostStack = (address: number): number =>
  address < TWO_32 ? address : 0x5554 * TWO_32 + (address % TWO_32);

export function startOf(subject: Subject, { call, stack: { entry, ceiling } }: Observation): Start {
  const { program } = subject.routine;
  const top = stackTop(subject.abi.bits);
  const executed = new Set<number>();
  const written = new Set<number>();
  let [lowestRead, highestRead] = [entry, ceiling];
  const noteAccess: Parameters<typeof traceCall>[4] = (_, { address, size, write }) => {
    for (let at = address; address > entry - PAGE && at < Math.min(address + size, top); at++) {
      if (write) written.add(at);
      else if (!written.has(at)) [lowestRead, highestRead] = [Math.min(lowestRead, at), Math.max(highestRead, at + 1)];
    }
  };
  traceCall(subject, call, MOST_STEPS, ({ address }) => executed.add(address), noteAccess);

  return withHarness(subject, (harness) => {
    const { heap, stack } = harness;
    harness.prepare(call);
    stack.reach(lowestRead);
    const bytes = heap.bytes.slice(stack.offsetOf(lowestRead), stack.offsetOf(top));
    return {
      registers: new DataView(heap.bytes.slice(0, STATE.upperDirty).buffer),
      executed: [...executed].filter((at) => isCode(program, at)).map((at) => decode(program, at)),
      stack: { address: lowestRead, bytes: bytes.fill(CANARY, highestRead - lowestRead) },
    };
  });
}
