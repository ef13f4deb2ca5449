import { Option } from 'commander';

/** The options that describe a private convention. They are read later, against the routine's ABI and contract. */
export const conventionOptions = (): Option[] => [
  new Option('--arguments <list>', 'where each argument arrives: esi,stack,esp+8'),
  new Option('--result <register>', 'where the result goes, or none'),
  new Option('--clobbers <list>', 'more registers that it may change, or all'),
];
