import type { Case } from '../contracts/case.ts';
import { STATE } from '../engines/state.ts';
import { type Site, siteOf } from '../findings/site.ts';
import { MAX_BUFFER_SIZE } from '../harness/memory/addresses.ts';
import { observe } from '../harness/observe.ts';
import type { Subject } from '../harness/subject.ts';
import { type Step, type TracedAccess, traceCall } from '../harness/trace.ts';
import type { Program } from '../objects/program.ts';
import { decode } from '../x86/decode.ts';
import type { Instruction } from '../x86/instruction.ts';
import { FLAGS, flagMask, RAX, RSP, STATUS_FLAGS } from '../x86/registers.ts';
import { flagEffectOf } from './flags.ts';
import { LaneFollower } from './lanes.ts';
import { Pages } from './pages.ts';
import { happened, type Recording, type StepAccess, type TraceStep } from './recording.ts';
import { type RegisterUse, type RegisterUses, registerUses, writesBetween } from './registers.ts';

export const USUAL_LIMIT = 20_000;
/** One repeated string instruction can move a whole buffer, so steps alone are no bound on time or memory. */
const MOST_BYTES = 4 * MAX_BUFFER_SIZE;
/** A repeated compare of a buffer with itself, a little further on, can keep this many runs of accesses going. */
const RUNS_AT_ONCE = 4;
const ALL_UNDEFINED = { modified: STATUS_FLAGS, undefined: STATUS_FLAGS };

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

/** Adds an access to a recent one that it continues, in either direction, or else to the list. */
function join(runs: TracedAccess[], access: TracedAccess): void {
  const { address, size, write, outcome } = access;
  for (let index = runs.length - 1; index >= Math.max(0, runs.length - RUNS_AT_ONCE); index--) {
    const run = runs[index];
    const continues = address === run.address + run.size || address + size === run.address;
    if (!continues || run.write !== write || run.outcome !== outcome) continue;
    run.address = Math.min(run.address, address);
    run.size += size;
    return;
  }
  runs.push({ ...access });
}

function accessesOf({ accesses }: Step, { repeat }: Instruction, pages: Pages): StepAccess[] {
  const kept = accesses.map(({ at: _at, ...access }): StepAccess => access);
  // A repeated copy may load what it has just stored.
  const isUnsure = repeat !== undefined && kept.some(({ write }) => write);
  for (const load of kept)
    if (!load.write && happened(load) && !isUnsure) load.bytes = pages.read(load.address, load.size);
  for (const store of kept) if (store.write) pages.apply(store);
  return kept;
}

/** Records at most `limit` steps. The verdict comes from a run of its own, which the limit does not touch. */
export function recordTrace(subject: Subject, call: Case, limit = USUAL_LIMIT): Recording {
  const { program } = subject.routine;
  const observation = observe(subject, call);
  const pages = new Pages(observation.buffers);
  const lanes = new LaneFollower();
  const known = new Map<number, Known>();
  const steps: TraceStep[] = [];
  let start = new Uint8Array();
  let bytesMoved = 0;
  let undefinedFlags = STATUS_FLAGS;

  const onStep = (step: Step): void => {
    const { address, before, after, stop, standIn } = step;
    if (steps.length === 0) start = before.slice();
    if (!known.has(address)) known.set(address, knownAt(program, address));
    const { instruction, site, read, written } = known.get(address) as Known;
    const ran = stop === 'stepped' || stop === 'left';
    const [old, now] = [new DataView(before.buffer), new DataView(after.buffer)];
    const rflags = now.getUint32(STATE.rflags, true);
    const next = Number(now.getBigInt64(STATE.rip, true));
    const { modified, undefined: meaningless } = standIn ? ALL_UNDEFINED : flagEffectOf(instruction, before);
    if (ran) undefinedFlags = (undefinedFlags & ~modified) | meaningless;
    const flagged = ran ? ((old.getUint32(STATE.rflags, true) ^ rflags) | modified) & ~meaningless : 0;
    const registers = writesBetween(before, after, ran ? written : [], program.bits);
    const accesses = accessesOf(step, instruction, pages);
    for (const write of standIn ? registers : []) {
      if (write.kind !== 'gpr' || (write.index !== RAX && write.index !== RSP)) write.isJunk = true;
    }
    steps.push({
      address,
      site,
      registers,
      flags: Object.fromEntries(
        FLAGS.filter((flag) => flagged & flagMask(flag)).map((flag) => [flag, (rflags & flagMask(flag)) !== 0]),
      ),
      accesses,
      mask: lanes.next(program, instruction, read, before, registers, accesses),
      standIn,
      taken: ran && instruction.flow === 'branch' ? next !== instruction.next : undefined,
      next,
      rflags,
      undefinedFlags,
      stop,
    });
    for (const { size } of accesses) bytesMoved += size;
    if (bytesMoved > MOST_BYTES) throw new EnoughRecorded();
  };

  try {
    traceCall(subject, call, Math.max(1, limit), onStep, join);
  } catch (error) {
    if (!(error instanceof EnoughRecorded)) throw error;
  }
  return { start, steps, isCut: steps.at(-1)?.stop === 'stepped', observation };
}
