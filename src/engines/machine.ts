import { FAULTS } from '../ir/nodes.ts';
import type { Program } from '../objects/program.ts';
import type { Heap } from './heap.ts';

export const ENGINE_NAMES = ['builtin', 'unicorn'] as const;
export type EngineName = (typeof ENGINE_NAMES)[number];

export const REFUSED = -1;

/** Whole pages, and the heap offset of their bytes. */
export interface Mapping {
  address: number;
  size: number;
  offset: number;
}

/** The machine's view of memory. It judges data accesses; instruction fetches are the engine's own affair. */
export interface Bus {
  /**
   * Returns the heap offset of the bytes, or REFUSED to stop the machine before the access happens.
   * `address` is signed in 64-bit mode. The stack pointer in the heap is current, and already lowered for a push.
   * An engine may skip the call for an access that lies in an open window.
   */
  access(address: number, size: number, write: boolean, instruction: number): number;
  /** The pages that exist for the coming call, for an engine with page tables of its own. They do not overlap. */
  mappings(): Mapping[];
}

export const STOPS = [
  /** Control went to an address that holds no code, as the final `ret` does. The address is in rip. */
  'left',
  /** One instruction of a `step` is done. */
  'stepped',
  'refused',
  'budget',
  ...FAULTS,
] as const;
export type Stop = (typeof STOPS)[number];

/** A coverage key is an instruction's address times 4, plus one of these. */
export const COVERED = { executed: 0, taken: 1, notTaken: 2 } as const;
export const coverageKey = (address: number, what: keyof typeof COVERED): number => address * 4 + COVERED[what];
export const addressesIn = (keys: Iterable<number>): number[] => Array.from(keys, (key) => Math.floor(key / 4));

/**
 * A CPU that starts from the state in the heap. After `left` and `stepped` the heap holds the new state, except that
 * `run` need not leave the status flags when a `ret` ends it. After any other stop only `stoppedAt` and `instructions` are sure.
 */
export interface Machine {
  /** The budget counts instructions, and the repeats of string instructions. */
  run(budget: number): Stop;
  /** Goes on with a run that has left, from the state that is now in the heap. The budget is that of the whole run. */
  resume(budget: number): Stop;
  /** Runs one instruction, with all its repeats if the budget allows. */
  step(budget?: number): Stop;
  /** The address of the last instruction that ran or tried to. */
  readonly stoppedAt: number;
  /** How many instructions the last `run` or `step` took. A repeated string instruction is one. */
  readonly instructions: number;
  /** How many rounds the repeated string instructions made, in all. */
  readonly repeats: number;
  /** The code that has run so far names no vector register from this number up. */
  readonly vectorsUsed: number;
  /** The coverage keys that `run` has reached since the last call. From now on, it may leave out the known ones. */
  takeCoverage(known?: ReadonlySet<number>): Set<number>;
  dispose(): void;
}

/** The program's image is already in the heap, where `bus.mappings()` says. */
export type Engine = (program: Program, heap: Heap, bus: Bus) => Machine;
