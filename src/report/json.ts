/** The results as scripts and the library see them. Fields may be added, but never changed or removed. */

import { formatHex, formatText } from '../arguments/text.ts';
import type { EngineName } from '../engines/machine.ts';
import { expectedOf, resultOf, type Value } from '../findings/accounts/values.ts';
import type { CallReport } from '../findings/call-report.ts';
import type { AnyFinding, Doubt, Warning } from '../findings/finding.ts';
import type { Site } from '../findings/site.ts';
import type { Verdict } from '../harness/kinds.ts';
import { type BufferView, reachOf, TOUCHED } from '../harness/observe.ts';
import type { ReadPolicy, Subject } from '../harness/subject.ts';
import { hex } from '../objects/locate.ts';
import { declarationText } from '../signature/declaration.ts';
import type { SweepReport } from '../sweep/conclude.ts';
import type { Coverage } from '../sweep/coverage/coverage.ts';
import type { Depth } from '../sweep/plan/plan.ts';
import type { LevelsReport } from '../sweep/running/levels.ts';
import type { AbiName, PrivateConvention } from '../x86/conventions.ts';
import type { CpuLevel } from '../x86/levels.ts';
import { destinationOf } from './call/call-text.ts';
import { pictureOfFinding } from './call/finding-text.ts';
import { PLAIN } from './parts/style.ts';

export const SCHEMA = 1;

export interface FindingJson extends Site {
  kind: AnyFinding['kind'];
  title: string;
  message: string;
  cause: string;
  picture: string;
  reproduce: string[];
  reproduceOther?: string[];
}

export interface JudgedJson {
  routine: string;
  symbol: string;
  function: string;
  /** The plain routine that it was held to, if any. */
  twin: { routine: string; symbol: string; signature: string; assume: string[] } | null;
  abi: AbiName;
  convention: PrivateConvention | null;
  cpu: CpuLevel | null;
  engine: EngineName;
  reads: ReadPolicy;
  verdict: Verdict;
  findings: FindingJson[];
  /** Why a verdict could not be given. */
  inconclusive: Doubt[];
  warnings: Warning[];
  notes: string[];
}

export interface SweepJson extends JudgedJson {
  depth: Depth;
  seed: number;
  cases: number;
  instructions: number;
  elapsedMs: number;
  longest: number;
  reach: SweepReport['reach'];
  coverage: Coverage;
  twinCoverage: Coverage | null;
  levels: NonNullable<LevelsReport['levels']>;
}

/** Ranges are half-open, in bytes from the buffer's start. */
export interface BufferJson {
  name: string;
  address: string;
  readable: number;
  writable: number;
  read: [number, number][];
  written: [number, number][];
  reach: { before: number; after: number };
}

export interface CallJson extends JudgedJson {
  schema: typeof SCHEMA;
  result: Value;
  expected: Value;
  /** The first writable buffer after the call, or the buffer that it lies inside. */
  destination: { name: string; text: string; hex: string } | null;
  instructions: number;
  loads: number;
  stores: number;
  buffers: BufferJson[];
}

export function findingJson(subject: Subject, finding: AnyFinding): FindingJson {
  const { observation: _observation, focus: _focus, reproduce, ...words } = finding;
  return { ...words, picture: pictureOfFinding(subject, finding, PLAIN).join('\n'), reproduce };
}

export function judgedJson({
  subject,
  verdict,
  findings,
  doubts,
  warnings,
  notes,
}: Pick<SweepReport, 'subject' | 'verdict' | 'doubts' | 'warnings' | 'notes'> & {
  findings: AnyFinding[];
}): JudgedJson {
  const { routine, engineName: engine, reads } = subject;
  const identity = {
    routine: routine.name,
    symbol: routine.symbol,
    function: routine.function,
    twin: routine.twin
      ? {
          routine: routine.twin.routine.name,
          symbol: routine.twin.routine.symbol,
          signature: declarationText(routine.twin.declaration),
          assume: routine.twin.declaration.assumptions.map(({ text }) => text),
        }
      : null,
    abi: routine.abi,
    convention: routine.convention ?? null,
    cpu: routine.program.cpu ?? null,
    engine,
    reads,
  };
  return {
    ...identity,
    verdict,
    findings: findings.map((each) => findingJson(subject, each)),
    inconclusive: doubts,
    warnings,
    notes,
  };
}

export function sweepJson(report: LevelsReport): SweepJson {
  const { depth, seed, cases, instructions, elapsedMs, longest, reach, coverage, levels = [] } = report;
  return {
    ...judgedJson(report),
    depth,
    seed,
    cases,
    instructions,
    elapsedMs: Math.round(elapsedMs * 10) / 10,
    longest,
    reach,
    coverage,
    twinCoverage: report.twinCoverage ?? null,
    levels,
  };
}

function rangesOf({ touched, low, address }: BufferView, bit: number): [number, number][] {
  const ranges: [number, number][] = [];
  for (let index = 0; index < touched.length; index++) {
    if (!(touched[index] & bit)) continue;
    const offset = low - address + index;
    if (ranges.at(-1)?.[1] === offset) ranges[ranges.length - 1][1]++;
    else ranges.push([offset, offset + 1]);
  }
  return ranges;
}

export function callJson(report: CallReport): CallJson {
  const { subject, observation: seen } = report;
  const output = seen.buffers.find((view, index) => subject.roles.buffers[index].writable && view.address !== 0);
  const destination = output && seen.isRecorded && destinationOf(output, seen);
  return {
    schema: SCHEMA,
    ...judgedJson(report),
    result: resultOf(subject, seen),
    expected: expectedOf(subject, seen),
    destination: destination
      ? { name: destination.name, text: formatText(destination.bytes, subject.unit), hex: formatHex(destination.bytes) }
      : null,
    instructions: seen.instructions,
    loads: seen.loads,
    stores: seen.stores,
    buffers: seen.buffers.map((view) => ({
      name: view.name,
      address: hex(view.address),
      readable: view.extent,
      writable: view.writable,
      read: rangesOf(view, TOUCHED.read),
      written: rangesOf(view, TOUCHED.written),
      reach: reachOf(view, seen.buffers),
    })),
  };
}
