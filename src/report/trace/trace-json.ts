import { formatHex } from '../../arguments/text.ts';
import type { CallReport } from '../../findings/call-report.ts';
import type { Site } from '../../findings/site.ts';
import { type Kind, kindsIn } from '../../harness/kinds.ts';
import { hex } from '../../objects/locate.ts';
import { Places } from '../../trace/places.ts';
import type { Recording, RegisterWrite, StepAccess, TraceStep } from '../../trace/recording.ts';
import { numberIn } from '../../trace/registers.ts';
import { type CallJson, callJson } from '../json.ts';

const LONGEST_QUOTED = 64;

interface AccessJson {
  kind: 'load' | 'store';
  address: string;
  size: number;
  /** The nearest buffer, and the distance in bytes from its start. */
  buffer: string | null;
  offset: number | null;
  /** In hex; null for the stack, the program's data, a refused access and a very long one. */
  bytes: string | null;
  finding: Kind | null;
}

export interface StepJson extends Site, Pick<TraceStep, 'flags'> {
  address: string;
  /** The registers written: a number in hex, or a vector's bytes in hex, lowest first. */
  registers: Record<string, string>;
  accesses: AccessJson[];
  /** Lane 0 first. */
  mask: { register: string; bits: string; laneSize: number } | null;
  taken: boolean | null;
}

export interface TraceJson extends CallJson {
  /** Whether the call went on after the last of the steps. */
  truncated: boolean;
  steps: StepJson[];
}

const addressText = (address: number): string => `0x${BigInt.asUintN(64, BigInt(address)).toString(16)}`;

const valueText = ({ kind, size, after }: RegisterWrite): string =>
  kind === 'vector' ? formatHex(after.subarray(0, size)) : `0x${numberIn(after).toString(16)}`;

function accessJson({ address, size, write, outcome, bytes }: StepAccess, places: Places): AccessJson {
  const object = places.objectNear(address);
  return {
    kind: write ? 'store' : 'load',
    address: addressText(address),
    size,
    buffer: object?.name ?? null,
    offset: object ? address - object.address : null,
    bytes: bytes && size <= LONGEST_QUOTED ? formatHex(bytes) : null,
    finding: kindsIn(outcome)[0] ?? null,
  };
}

export function traceJson(report: CallReport, { steps, isCut, observation }: Recording): TraceJson {
  const places = new Places(report.subject, observation);
  return {
    ...callJson(report),
    truncated: isCut,
    steps: steps.map(({ address, site, registers, flags, accesses, mask, taken }) => ({
      address: hex(address),
      ...site,
      registers: Object.fromEntries(registers.map((write) => [write.name, valueText(write)])),
      flags,
      accesses: accesses.map((access) => accessJson(access, places)),
      mask: mask ? { register: mask.name, bits: mask.bits.map(Number).join(''), laneSize: mask.laneSize } : null,
      taken: taken ?? null,
    })),
  };
}
