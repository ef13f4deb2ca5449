import type { Lesson } from './lesson.ts';
import { caller } from './topics/calling.ts';
import { allZero, compare, mismatch } from './topics/comparing.ts';
import { boundsChecked, copyChain, moveToFront, overlap } from './topics/copying.ts';
import { pageBoundary, strnlen, zeroLength } from './topics/edges.ts';
import { everyLength } from './topics/looping.ts';
import { proof } from './topics/proving.ts';
import { bithack, simd } from './topics/scanning.ts';
import { twin } from './topics/twins.ts';

/** In the order of a course. */
export const LESSONS: readonly Lesson[] = [
  bithack,
  simd,
  pageBoundary,
  overlap,
  zeroLength,
  compare,
  mismatch,
  strnlen,
  copyChain,
  boundsChecked,
  moveToFront,
  allZero,
  caller,
  proof,
  everyLength,
  twin,
];
