import examples from 'virtual:examples';
import type { Example } from './examples.ts';

/** The name that the command line knows it by, with `x86/` before that for the 32-bit form. */
export const keyOf = ({ routine, abi }: Example): string => (abi === 'cdecl' ? `x86/${routine}` : routine);

export const findExample = (key: string): Example | undefined => examples.find((each) => keyOf(each) === key);
