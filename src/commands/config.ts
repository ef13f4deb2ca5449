/** How fencepost.json and the command line add up. */
import { existsSync } from 'node:fs';
import { relative } from 'node:path';
import type { Command } from 'commander';
import { isData } from '../library/schema.ts';
import { bytesOfName, pathsSpelt } from '../load/file-names.ts';
import type { Rule } from '../load/select/rules.ts';
import { readConfig } from './config-file.ts';

/** The other options describe the project's own files, and would spoil a call of a catalogue routine. */
const FOR_ANY_TARGET = ['engine', 'reads', 'budget', 'cpu', 'depth', 'seed', 'jobs', 'strict'];
/** Of what the file says of a symbol, the command line overrides all but these. */
const KEPT_IN_RULES = ['as', 'exclude'];

/** The current folder may be a submission, whose file must judge neither itself nor the class. */
function isSubmission(command: Command): boolean {
  const { feedback, gradescope } = command.opts();
  const folders = command.args.flatMap(pathsSpelt).filter((each) => existsSync(bytesOfName(`${each}/.`)));
  const isMarking = folders.length > 1 || feedback !== undefined || gradescope !== undefined;
  return isMarking && folders.some((folder) => !relative(folder, '.').startsWith('..'));
}

/** Fills in a command's options from the file. Lists are added to; otherwise the command line wins. */
export function applyConfig(command: Command, file: string, isNamed: boolean): void {
  if (!isNamed && isSubmission(command)) return;
  const { values, rules } = readConfig(file, isNamed);
  const isTyped = (key: string): boolean => command.getOptionValueSource(key) === 'cli';
  const hasOwnFiles = command.args.flatMap(pathsSpelt).some((each) => existsSync(bytesOfName(each)));
  const typedDefines = command.getOptionValue('define') ?? {};
  for (const [key, value] of Object.entries(values)) {
    if (!hasOwnFiles && !FOR_ANY_TARGET.includes(key)) continue;
    const typed = command.getOptionValue(key);
    if (!isTyped(key)) command.setOptionValueWithSource(key, value, 'config');
    else if (Array.isArray(value)) command.setOptionValue(key, [...typed, ...value]);
    else if (isData(value)) command.setOptionValue(key, { ...value, ...typed });
  }
  const untyped = (rule: Rule) =>
    Object.fromEntries(Object.entries(rule).filter(([key]) => KEPT_IN_RULES.includes(key) || !isTyped(key)));
  command.setOptionValue('configured', {
    file,
    rules: hasOwnFiles ? rules.map(untyped) : [],
    defines: Object.keys(values.define ?? {}).filter((name) => !(name in typedDefines)),
  });
}
