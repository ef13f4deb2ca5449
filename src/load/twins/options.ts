/** The options that give a routine a plain twin, and how they bear on which routines are chosen. */
import { InputError } from '../../errors.ts';
import type { Rule } from '../select/rules.ts';
import { matchesSymbol } from '../select/rules.ts';

export interface TwinOptions {
  /** A symbol, or a file with one routine. */
  against?: string;
  signature?: string;
  assume?: string[];
  scratch?: string[];
}

/** Stands for a routine's function until its twin is found. No symbol has such a name. */
export const LIKE_ITS_TWIN = 'the function of its twin';
export const IS_THE_TWIN = 'it is the twin';

/** No C name has a dot or a slash. */
export const isTwinFile = (against: string): boolean => /[./\\]/.test(against);

type Choosing = TwinOptions & { as?: string; functions: readonly string[]; rules?: readonly Rule[] };

/** Each routine that is given a twin is chosen, whatever its name says, and the twin itself is not. */
export function choosingForTwins<Options extends Choosing>(options: Options): Options {
  const { against, as, rules = [] } = options;
  if (against !== undefined && as !== undefined)
    throw new InputError('--as and --against both say what the routine must do; give only one');
  const all: Rule[] = [...(against === undefined ? [] : [{ pattern: '*', against }]), ...rules];
  if (all.every((rule) => rule.against === undefined)) {
    const stray = (['signature', 'assume', 'scratch'] as const).find((key) =>
      [options, ...rules].some((each) => each[key]?.length),
    );
    if (stray) throw new InputError(`--${stray} describes a plain twin; name that with --against`);
    return options;
  }
  const twins = all.flatMap(({ pattern, against: name }): Rule[] =>
    name !== undefined && (isTwinFile(name) || matchesSymbol(name, pattern))
      ? [{ pattern: name, exclude: IS_THE_TWIN }]
      : [],
  );
  return {
    ...options,
    functions: [...options.functions, LIKE_ITS_TWIN],
    as: against === undefined ? as : LIKE_ITS_TWIN,
    rules: [...all.map((rule) => (rule.against === undefined ? rule : { ...rule, as: LIKE_ITS_TWIN })), ...twins],
  };
}

export const twinWords = ({ against, signature, assume = [], scratch = [] }: TwinOptions): string[] => [
  ...(against === undefined ? [] : ['--against', against]),
  ...(signature === undefined ? [] : ['--signature', signature]),
  ...assume.flatMap((each) => ['--assume', each]),
  ...scratch.flatMap((each) => ['--scratch', each]),
];
