/** Values for functions that ignore case. */
import { codesOf } from './text.ts';

export const CASE_BIT = 0x20;

export const isLetter = (value: number): boolean => (value | CASE_BIT) >= 0x61 && (value | CASE_BIT) <= 0x7a;

/** As in the C locale. */
export const toLower = (value: number): number => (value >= 0x41 && value <= 0x5a ? value + CASE_BIT : value);

/** The ends of both alphabets, their neighbours, the signs between them, and the same with the top bit set. */
export const CASE_EDGES = codesOf('@AZ[\\]^_`az{').flatMap((value) => [value, value, value | 0x80]);
