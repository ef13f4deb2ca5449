/** Checks a contract that a user wrote. */

import * as v from 'valibot';
import { InputError } from '../errors.ts';
import { INTEGER_NAMES } from '../signature/integers.ts';
import { didYouMean } from '../suggest.ts';
import {
  type Contract,
  isBuffer,
  MAX_BUFFERS,
  MAX_PARAMETERS,
  type Parameter,
  RESULT_TYPES,
  type ResultType,
  STRATEGY_NAMES,
} from './contract.ts';
import { rolesOf } from './roles.ts';
import { strategyOf } from './strategies/choose.ts';

const MAX_FIXED_SIZE = 1 << 16;

/** The types of parameter that each field may name. */
const LINKS: Record<string, string[]> = {
  limit: ['size', 'end'],
  size: ['size', 'end'],
  until: ['char'],
  of: ['string', 'bytes', 'output'],
};

/** A field that fails this is "FIELD must be WHAT". */
const field = (what: string, holds: (value: unknown) => boolean) =>
  v.custom(holds, `must be ${what}`) as v.GenericSchema;
const oneOf = (values: readonly unknown[]) => field(`one of ${values.join(', ')}`, (value) => values.includes(value));
const isCount = (value: unknown): boolean =>
  v.is(v.pipe(v.number(), v.integer(), v.minValue(1), v.maxValue(MAX_FIXED_SIZE)), value);

const COUNT = `a whole number from 1 to ${MAX_FIXED_SIZE}`;
const name = field('an identifier', (value) => typeof value === 'string' && /^[A-Za-z_]\w*$/.test(value));
const flag = v.optional(v.boolean('must be true or false'));
const link = v.string("must be a parameter's name");

const values = v.optional(
  field(
    'an array of values of an int',
    (given) => Array.isArray(given) && given.length > 0 && given.every((each) => each === (each | 0)),
  ),
);

/** `noun` is for the message about a key that it does not have. */
const only = <Entries extends v.ObjectEntries>(noun: string, entries: Entries) =>
  v.strictObject(entries, ({ expected, input }) =>
    expected === 'never' ? `is no field of ${noun}${didYouMean(`${input}`, Object.keys(entries))}` : 'is missing',
  );

const FIELDS: Record<string, v.ObjectEntries> = {
  string: { limit: v.optional(link), set: v.optional(oneOf([true, false, 'skip', 'stop'])), append: flag },
  bytes: {
    size: v.optional(field(`a parameter's name, or ${COUNT}`, (value) => typeof value === 'string' || isCount(value))),
    until: v.optional(link),
    writable: flag,
    mostly: v.optional(field('a whole number', Number.isInteger)),
  },
  output: { size: v.optional(link) },
  size: { below: v.optional(field(COUNT, isCount)) },
  char: {},
  end: { of: link },
  ...Object.fromEntries(INTEGER_NAMES.map((type) => [type, { values }])),
};

const PARAMETER = v.variant(
  'type',
  Object.entries(FIELDS).map(([type, fields]) =>
    only(`a ${type} parameter`, { type: v.literal(type), name, ...fields }),
  ),
  ({ path }) => (path ? `must be one of ${Object.keys(FIELDS).join(', ')}` : 'must be an object'),
);

const CONTRACT = only('a contract', {
  name,
  parameters: v.pipe(
    v.array(PARAMETER, 'must be an array'),
    v.maxLength(MAX_PARAMETERS, `must be at most ${MAX_PARAMETERS}`),
  ),
  returns: oneOf(RESULT_TYPES),
  strategy: v.optional(oneOf(STRATEGY_NAMES)),
  ignoresCase: flag,
  wide: flag,
  overlap: v.optional(oneOf(['any', 'same'])),
  validates: flag,
  handlesGigabytes: flag,
  seeks: v.optional(
    field('an array of whole numbers', (value) => Array.isArray(value) && value.every(Number.isInteger)),
  ),
  reference: v.function('must be a function'),
});

function faultOfForm(contract: Contract): string | undefined {
  const [issue] = v.safeParse(CONTRACT, contract, { abortEarly: true }).issues ?? [];
  if (!issue) return undefined;
  const [key, index, inner] = (issue.path ?? []).map((each) => each.key as string | number);
  if (typeof index !== 'number') return `${key} ${issue.message}`;
  return `parameter ${contract.parameters[index]?.name ?? index + 1}: ${inner ?? 'it'} ${issue.message}`;
}

/** What is wrong between a well-formed parameter and the others. */
function faultAmong(parameter: Parameter, all: readonly Parameter[]): string | undefined {
  if (all.filter((each) => each.name === parameter.name).length > 1) return 'the name is used twice';
  if (parameter.type === 'bytes' && (parameter.size ?? parameter.until) === undefined) return 'it needs a size';
  const [key] =
    Object.entries(parameter).find(
      ([key, value]) =>
        key in LINKS &&
        typeof value === 'string' &&
        !all.some((each) => each.name === value && LINKS[key].includes(each.type)),
    ) ?? [];
  return key && `${key} must name a parameter of type ${LINKS[key].join(' or ')}`;
}

function faultOfParameters({ parameters }: Contract): string | undefined {
  for (const parameter of parameters) {
    const fault = faultAmong(parameter, parameters);
    if (fault) return `parameter ${parameter.name}: ${fault}`;
  }
  const buffers = parameters.filter(isBuffer).length;
  return buffers >= 1 && buffers <= MAX_BUFFERS ? undefined : `it needs 1 to ${MAX_BUFFERS} buffers`;
}

/** Checks a contract, and types its reference's arguments from its parameters. */
export function defineContract<const P extends readonly Parameter[], R extends ResultType = ResultType>(
  contract: Contract<P, R>,
): Contract {
  if (!v.is(v.object({ name }), contract)) throw new InputError('a contract needs a name that is an identifier');
  const general = contract as unknown as Contract;
  const fault = faultOfForm(general) ?? faultOfParameters(general);
  if (fault) throw new InputError(`contract ${general.name}: ${fault}`);
  if (general.strategy) strategyOf({ contract: general, roles: rolesOf(general) });
  return general;
}
