import type { Invalidity } from '../reference/expectation.ts';
import type { Referee } from '../reference/referee.ts';
import type { Region } from '../reference/region.ts';

/** A byte that the routine left other than the reference did. */
export interface WrongByte {
  address: number;
  value: number;
  expected: number;
  /** True only if it is known that the routine never stored to it. */
  isUnwritten: boolean;
}

/** Where the bytes of a call's buffers are kept. The fence judges each access, and this serves it. */
export interface Memory {
  readonly regions: Region[];
  /** Whether every byte is in the heap at once. Only then can a call be recorded. */
  readonly isWhole: boolean;
  /** Whether two buffers may lie in the same or neighbouring pages. */
  readonly crowded: boolean;
  /** Why it cannot hold the call in hand, if it cannot. */
  readonly refusal: Invalidity | undefined;
  /** As a call starts, opens windows on what is sure to pass. */
  openWindows(referee: Referee): void;
  /** The heap offset for an access that the fence has allowed, near the region with that index; or REFUSED. */
  serve(referee: Referee, index: number, address: number, size: number, write: boolean): number;
  /** Brings all of a region's pages into the heap, if the memory is whole. */
  reveal(index: number): void;
  /** Once the call has ended. */
  firstWrongByte(): WrongByte | undefined;
}
