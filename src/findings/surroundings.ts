/** Causes that lie in what a routine took for granted about its surroundings. Each is shown by an experiment. */

import { failingAllocation, isFirstCall } from '../harness/caller/junk.ts';
import { type Harness, withHarness } from '../harness/harness.ts';
import { bitOf, type Kind } from '../harness/kinds.ts';
import type { Observation } from '../harness/observe.ts';
import type { Subject } from '../harness/subject.ts';
import { contains, symbolAt } from '../objects/locate.ts';
import { joined } from '../words.ts';
import { ABIS, registerName } from '../x86/conventions.ts';
import { decode } from '../x86/decode.ts';
import { TWO_32 } from '../x86/image.ts';
import { siteOf } from './site.ts';

/** Whether the finding goes away once the harness has been changed in one way. */
type Experiment = (change: (harness: Harness) => void) => boolean;

function causeInLibrary({ routine }: Subject, { library, call }: Observation, cures: Experiment): string | undefined {
  if (library.misuse?.what === 'leak') return undefined;
  if (library.hasFailed && failingAllocation(call.junk) > 0 && cures(({ fence }) => fence.allocator?.neverFail())) {
    return 'An allocation gave NULL in this call, as any may, and the fault goes away when it does not. Test the result of malloc before using it.';
  }
  if (library.called.length === 0 || !cures(({ standIns }) => standIns?.beGentle())) return undefined;
  if (library.called.every((name) => /chkstk|alloca/.test(name)))
    return `The fault goes away if ${joined(library.called)} changes nothing. It may change the flags; the 64-bit __chkstk also r10 and r11, and the 32-bit one eax.`;
  const { preserved, bits } = ABIS[routine.abi];
  const kept = joined(preserved.map((index) => registerName(index, bits)));
  return `The fault goes away if ${joined(library.called)} changes nothing but its result. A function need keep only ${kept}. It may change any other register, the flags, its own arguments on the stack and all below them, and of a comparison it promises only the sign.`;
}

/** For an operand that names its address outright. */
function causeInSection({ routine: { program } }: Subject, { stop, stoppedAt }: Observation): string | undefined {
  if (stop !== 'misaligned') return undefined;
  const operand = decode(program, stoppedAt).operands.find((each) => each.kind === 'memory');
  if (!operand || operand.base !== undefined || operand.index !== undefined || operand.thread) return undefined;
  const address = Number(operand.displacement);
  if (!program.sections.some((each) => contains(each, address))) return undefined;
  return `Nothing aligns ${symbolAt(program, address)} to ${operand.size} bytes, and a linker gives a section no more alignment than it declares. Put .balign ${operand.size} before it, or align ${operand.size} in NASM.`;
}

function causeInOwnData(subject: Subject, seen: Observation, kind: Kind, cures: Experiment): string | undefined {
  const { program } = subject.routine;
  const stray = seen.remarks.warnings['outside-own-data'];
  if (stray !== undefined && cures(({ fence }) => fence.statics.clearPadding())) {
    return `${siteOf(program, stray).location} reads beyond the routine's own data, and the fault goes away if zeros lie there. A linker may put anything there: make the table long enough.`;
  }
  const address = seen.faults.find((each) => each.outcome === bitOf(kind))?.address ?? seen.target;
  const offset = address - (program.base % TWO_32);
  if (program.base >= TWO_32 && offset >= 0 && offset < program.image.length) {
    return "That is the address of the routine's own code or data, cut to 32 bits. In a PIE or a shared library they lie above 4 GiB, so use a 64-bit register for the address.";
  }
  if (!seen.isSetUpLazily || kind === 'write-out-of-bounds') return undefined;
  const isFirst = isFirstCall(seen.call.junk);
  if (!cures(({ fence }) => fence.statics.takeAllCallsAs(!isFirst))) return undefined;
  return isFirst
    ? "This is the routine's first call, which sets up its static data. The same call is right later on."
    : 'The same call is right as the first one. Here it finds the static data that an earlier call left.';
}

export function causeInSurroundings(subject: Subject, seen: Observation, kind: Kind): string | undefined {
  const cures: Experiment = (change) =>
    kind !== 'no-return' &&
    withHarness(subject, (harness) => {
      change(harness);
      const outcome = harness.call(seen.call);
      return harness.returned && (outcome & (bitOf(kind) | ~seen.outcome)) === 0;
    });
  return (
    causeInLibrary(subject, seen, cures) ??
    causeInOwnData(subject, seen, kind, cures) ??
    (kind === 'cpu-exception' ? causeInSection(subject, seen) : undefined)
  );
}
