import { InputError } from '../errors.ts';
import { type Contract, isBuffer, type Parameter, RESULT_TYPES, type ResultType, STRATEGY_NAMES } from './contract.ts';
import { rolesOf } from './roles.ts';
import { strategyOf } from './strategies/choose.ts';

export const MAX_PARAMETERS = 6;
export const MAX_BUFFERS = 4;
const MAX_FIXED_SIZE = 1 << 16;

const FIELDS: Record<Parameter['type'], string[]> = {
  string: ['limit', 'set', 'append'],
  bytes: ['size', 'until', 'writable', 'mostly'],
  output: ['size'],
  size: ['below'],
  char: [],
  end: ['of'],
};
const CONTRACT_FIELDS = [
  'name',
  'parameters',
  'returns',
  'strategy',
  'ignoresCase',
  'wide',
  'overlap',
  'validates',
  'seeks',
  'reference',
];

/** The types of parameter that each field may name. */
const LINKS: Record<string, string[]> = {
  limit: ['size', 'end'],
  size: ['size', 'end'],
  until: ['char'],
  of: ['string', 'bytes', 'output'],
};

const isName = (name: unknown): boolean => typeof name === 'string' && /^[A-Za-z_]\w*$/.test(name);
const isCount = (value: unknown, most: number): boolean =>
  Number.isInteger(value) && (value as number) > 0 && (value as number) <= most;

function faultOfField(parameter: Parameter, field: string, value: unknown, all: readonly Parameter[]): string {
  if (field === 'name' || field === 'type' || value === undefined) return '';
  if (!FIELDS[parameter.type].includes(field)) return `a ${parameter.type} parameter has no ${field}`;
  if (field === 'below' || (parameter.type === 'bytes' && field === 'size' && typeof value === 'number')) {
    return isCount(value, MAX_FIXED_SIZE) ? '' : `${field} must be a whole number from 1 to ${MAX_FIXED_SIZE}`;
  }
  if (field === 'set' && typeof value === 'string' && value !== 'skip' && value !== 'stop') {
    return 'set must be true, skip or stop';
  }
  const types = LINKS[field];
  const fits = !types || all.some((each) => each?.name === value && types.includes(each.type));
  return fits ? '' : `${field} must name a parameter of type ${types.join(' or ')}`;
}

function faultOfParameter(parameter: Parameter, all: readonly Parameter[]): string {
  if (!isName(parameter?.name)) return 'each parameter needs a name that is an identifier';
  const faults = Object.hasOwn(FIELDS, parameter.type)
    ? [
        all.filter((each) => each?.name === parameter.name).length > 1 ? 'the name is used twice' : '',
        parameter.type === 'bytes' && (parameter.size ?? parameter.until) === undefined ? 'it needs a size' : '',
        parameter.type === 'end' && parameter.of === undefined ? 'it needs `of`, the buffer that it points into' : '',
        ...Object.entries(parameter).map(([field, value]) => faultOfField(parameter, field, value, all)),
      ]
    : [`the type must be one of ${Object.keys(FIELDS).join(', ')}`];
  const fault = faults.find(Boolean);
  return fault ? `parameter ${parameter.name}: ${fault}` : '';
}

function faultOf(contract: Contract): string | undefined {
  const { parameters, returns, strategy, overlap, seeks = [] } = contract;
  const unknown = Object.keys(contract).find((field) => !CONTRACT_FIELDS.includes(field));
  if (unknown) return `a contract has no ${unknown}`;
  if (!Array.isArray(parameters) || parameters.length > MAX_PARAMETERS) {
    return `parameters must be an array of at most ${MAX_PARAMETERS}`;
  }
  const fault = parameters.map((each) => faultOfParameter(each, parameters)).find(Boolean);
  if (fault) return fault;
  if (!isCount(parameters.filter(isBuffer).length, MAX_BUFFERS)) return `it needs 1 to ${MAX_BUFFERS} buffers`;
  if (!RESULT_TYPES.includes(returns)) return `returns must be one of ${RESULT_TYPES.join(', ')}`;
  if (strategy !== undefined && !STRATEGY_NAMES.includes(strategy)) {
    return `strategy must be one of ${STRATEGY_NAMES.join(', ')}`;
  }
  if (![undefined, 'any', 'same'].includes(overlap)) return 'overlap must be any or same';
  if (!Array.isArray(seeks) || !seeks.every(Number.isInteger)) return 'seeks must be an array of whole numbers';
  return typeof contract.reference === 'function' ? undefined : 'it needs a reference function';
}

/** Checks a contract, and types its reference's arguments from its parameters. */
export function defineContract<const P extends readonly Parameter[], R extends ResultType = ResultType>(
  contract: Contract<P, R>,
): Contract {
  if (!isName(contract?.name)) throw new InputError('a contract needs a name that is an identifier');
  const general = contract as unknown as Contract;
  const fault = faultOf(general);
  if (fault) throw new InputError(`contract ${contract.name}: ${fault}`);
  if (general.strategy) strategyOf({ contract: general, roles: rolesOf(general) });
  return general;
}
