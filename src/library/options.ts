/** What each function of the library takes. Plain JavaScript has no types to catch a slip that changes the verdict. */
import * as v from 'valibot';
import { byName, flag, isData, list, read, someOf, text, whole } from './schema.ts';
import { settingsWith } from './settings.ts';

const { routine, building, judging, project, sweep } = settingsWith((path) => path);
const value = v.union([v.string(), v.number(), v.bigint()], 'give text or a number');
const forBuffers = v.lazy((given) => (isData(given) ? byName(value) : value));
const SECONDS = 'give a number of seconds above 0';

const shared = {
  ...routine,
  ...building,
  ...judging,
  symbol: list(text),
  define: byName(value),
  contract: v.custom(isData, 'give the result of defineContract'),
  file: text,
};

const OF_CALLS = {
  run: {
    ...shared,
    ...Object.fromEntries(['align', 'guard', 'at', 'before', 'after'].map((name) => [name, forBuffers])),
    set: byName(value),
    junk: whole(0, 31),
  },
  check: { ...shared, ...project, ...sweep },
  prove: {
    ...shared,
    ...project,
    // The prover reads it, and says what is wrong with it.
    lengths: v.unknown(),
    timeout: v.pipe(v.number(SECONDS), v.finite(SECONDS), v.gtValue(0, SECONDS)),
    constantTime: flag,
  },
};

/** One object of options often serves both `assemble` and the call that follows. */
const OPTIONS = { ...OF_CALLS, assemble: { ...OF_CALLS.run, ...OF_CALLS.check, ...OF_CALLS.prove } };

/** The options of one of the library's functions, with each value in the form that the command line would give. */
export const optionsOf = <Options extends object>(name: keyof typeof OPTIONS, given: Options): Options =>
  read(someOf(OPTIONS[name], `${name} option`), given) as Options;
