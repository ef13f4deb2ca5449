import { decode } from '../cpu/decode.ts';
import type { Instruction } from '../cpu/instruction.ts';
import { FLAGS, flagMask, STATE } from '../cpu/state.ts';
import { type Site, siteOf } from '../findings/site.ts';
import type { Case } from '../harness/case.ts';
import { OVER_READ } from '../harness/kinds.ts';
import { observe } from '../harness/observe.ts';
import type { Subject } from '../harness/subject.ts';
import { type Step, type TracedAccess, traceCall } from '../harness/trace.ts';
import type { Program } from '../link/program.ts';
import { MaskFinder } from './masks.ts';
import { Pages } from './pages.ts';
import type { Recording, StepAccess, TraceStep } from './recording.ts';
import { type RegisterUse, type RegisterUses, registerUses, writesBetween } from './registers.ts';

export const USUAL_LIMIT = 20_000;
/** One repeated string instruction can make any number of accesses, so steps alone are no bound. */
const MOST_ACCESSES = 1 << 20;

class EnoughRecorded extends Error {}

interface Known extends RegisterUses {
  instruction: Instruction;
  site: Site;
}

function knownAt(program: Program, address: number): Known {
  const instruction = decode(program, address);
  const { read, written } = registerUses(program, address);
  // A vector register counts as written only where it is named, and is as wide as its name.
  const named = (use: RegisterUse): RegisterUse[] =>
    use.kind === 'vector'
      ? instruction.operands.filter((each): each is RegisterUse => each.kind === 'vector' && each.index === use.index)
      : [use];
  return { instruction, site: siteOf(program, address), read, written: written.flatMap(named) };
}

/** Joins the accesses that continue one another, in either direction. */
function joinRepeats(accesses: readonly TracedAccess[]): StepAccess[] {
  const runs: StepAccess[] = [];
  for (const { address, size, write, outcome } of accesses) {
    const run = runs.findLast(
      (each) =>
        each.write === write &&
        each.outcome === outcome &&
        (address === each.address + each.size || address + size === each.address),
    );
    if (run) Object.assign(run, { address: Math.min(run.address, address), size: run.size + size });
    else runs.push({ address, size, write, outcome });
  }
  return runs;
}

function accessesOf({ accesses }: Step, pages: Pages): StepAccess[] {
  const joined = joinRepeats(accesses);
  const happened = ({ outcome }: StepAccess): boolean => (outcome & ~OVER_READ) === 0;
  for (const load of joined) if (!load.write && happened(load)) load.bytes = pages.read(load.address, load.size);
  for (const access of accesses) if (access.bytes) pages.apply(access);
  for (const store of joined) if (store.write && happened(store)) store.bytes = pages.read(store.address, store.size);
  return joined;
}

/** Records at most `limit` steps. The verdict comes from a run of its own, which the limit does not touch. */
export function recordTrace(subject: Subject, call: Case, limit = USUAL_LIMIT): Recording {
  const { program } = subject.routine;
  const observation = observe(subject, call);
  const pages = new Pages(observation.buffers);
  const masks = new MaskFinder();
  const known = new Map<number, Known>();
  const steps: TraceStep[] = [];
  let start = new Uint8Array();
  let accessCount = 0;

  const onStep = (step: Step): void => {
    const { address, before, after, stop } = step;
    if (steps.length === 0) start = before.slice();
    if (!known.has(address)) known.set(address, knownAt(program, address));
    const { instruction, site, read, written } = known.get(address) as Known;
    const ran = stop === 'stepped' || stop === 'left';
    const [old, now] = [new DataView(before.buffer), new DataView(after.buffer)];
    const rflags = now.getUint32(STATE.rflags, true);
    const next = Number(now.getBigInt64(STATE.rip, true));
    const { modified, undefined: meaningless } = instruction.flags;
    const flagged = ran ? ((old.getUint32(STATE.rflags, true) ^ rflags) | modified) & ~meaningless : 0;
    const registers = writesBetween(before, after, ran ? written : [], program.bits);
    const accesses = accessesOf(step, pages);
    steps.push({
      address,
      site,
      registers,
      flags: Object.fromEntries(
        FLAGS.filter((flag) => flagged & flagMask(flag)).map((flag) => [flag, (rflags & flagMask(flag)) !== 0]),
      ),
      accesses,
      mask: masks.next(instruction, read, before, registers, accesses),
      taken: ran && instruction.flow === 'branch' ? next !== instruction.next : undefined,
      next,
      rflags,
      stop,
    });
    accessCount += step.accesses.length;
    if (accessCount > MOST_ACCESSES) throw new EnoughRecorded();
  };

  try {
    traceCall(subject, call, Math.max(1, limit), onStep);
  } catch (error) {
    if (!(error instanceof EnoughRecorded)) throw error;
  }
  return { start, steps, isCut: steps.at(-1)?.stop === 'stepped', observation };
}
