/**
 * The options that the library and fencepost.json share, by their names in camel case. Each gives what the command
 * line's option of that name gives, so one line here adds an option to both.
 */

import { ENGINE_NAMES } from '../engines/machine.ts';
import { READ_POLICIES } from '../harness/subject.ts';
import { ASSEMBLERS } from '../load/build/options.ts';
import { isTwinFile } from '../load/twins/options.ts';
import { FAULTS } from '../report/marks/faults.ts';
import { DEPTHS } from '../sweep/plan/plan.ts';
import { ABI_NAMES } from '../x86/conventions.ts';
import { CPU_NAMES } from '../x86/levels.ts';
import { between, byName, choice, flag, joinedBy, list, names, parsed, someOf, text, whole } from './schema.ts';

/** `locate` gives the path that a user's path means: in fencepost.json, it counts from that file's folder. */
export function settingsWith(locate: (path: string) => string) {
  const path = parsed(text, locate);
  return {
    /** fencepost.json can also give these for each symbol. */
    routine: {
      as: text,
      abi: choice(ABI_NAMES),
      arguments: joinedBy(','),
      result: text,
      clobbers: joinedBy(','),
      against: parsed(text, (name) => (isTwinFile(name) ? locate(name) : name)),
      signature: text,
      assume: list(text),
      scratch: names,
    },
    building: {
      syntax: choice(['intel', 'att', 'nasm']),
      include: list(path),
      cflags: joinedBy(' '),
      compileCommands: path,
      with: list(path),
      assembler: choice(ASSEMBLERS),
    },
    judging: {
      engine: choice(ENGINE_NAMES),
      cpu: choice(CPU_NAMES),
      reads: choice(READ_POLICIES),
      budget: whole(1, 10_000),
    },
    /** For `check` and `prove`. */
    project: {
      exclude: list(text),
      require: names,
      strict: flag,
      mayCall: names,
      assemblyOnly: flag,
      sandbox: flag,
      points: byName(between(0, 1e6, 'a number of points')),
      costs: someOf(Object.fromEntries(FAULTS.map((fault) => [fault, between(0, 1, 'a share')])), 'kind of fault'),
      jobs: whole(1, 256),
    },
    /** For `check`. */
    sweep: {
      depth: choice(DEPTHS),
      samples: list(path),
      seed: whole(0, 2 ** 32 - 1),
    },
  };
}
