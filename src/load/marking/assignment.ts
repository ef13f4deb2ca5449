/** What every project must hold and may use, and what that is worth. */
import { InputError } from '../../errors.ts';
import { didYouMean } from '../../suggest.ts';
import { FunctionNames, functionOf } from '../select/names.ts';
import { type Rule, ruleFor } from '../select/rules.ts';
import { LIKE_ITS_TWIN } from '../twins/options.ts';

export interface AssignmentOptions {
  /** The symbols that each project must export. */
  require?: string[];
  /** All that a routine may use outside its project. */
  mayCall?: string[];
  assemblyOnly?: boolean;
  /** By symbol. */
  points?: Record<string, number>;
  /** The share of a routine's points that each kind of fault costs. */
  costs?: Record<string, number>;
  /** False lets the installed tools read any file for a submission. */
  sandbox?: boolean;
  /** A report is to be handed back, so even a project that is alone is a submission. */
  handsBack?: boolean;
}

export interface Requirement {
  symbol: string;
  /** Undefined if no contract has its name. */
  function: string | undefined;
  /** Its heading in the table of marks. */
  column: string;
  points: number;
}

export interface Assignment extends Pick<AssignmentOptions, 'mayCall' | 'assemblyOnly'> {
  required: Requirement[];
  costs: Record<string, number>;
  handsBack: boolean;
  /** Whether points were given. If not, each routine is worth one, and the table has no totals. */
  hasPoints: boolean;
  /** Those that are projects. */
  folders: readonly string[];
  /** Whether the projects are other people's submissions, and not the user's own work. */
  isMarking: boolean;
}

export const NO_ASSIGNMENT: Assignment = {
  required: [],
  costs: {},
  handsBack: false,
  folders: [],
  hasPoints: false,
  isMarking: false,
};

interface Naming {
  functions: readonly string[];
  as?: string;
  ownFunction?: string;
  rules?: readonly Rule[];
}

function requiredSymbols({ require = [], points = {} }: AssignmentOptions): string[] {
  if (require.length === 0) return Object.keys(points);
  const stray = Object.keys(points).find((symbol) => !require.includes(symbol));
  if (stray !== undefined) throw new InputError(`points: ${stray} is not required${didYouMean(stray, require)}`);
  return [...new Set(require)];
}

function functionsOf(symbols: string[], { functions, rules, as, ownFunction }: Naming): (string | undefined)[] {
  const names = new FunctionNames(functions);
  const named = symbols.map((symbol) => ruleFor(rules, symbol).as ?? functionOf(names.ofSymbol(symbol)));
  // The function that the user gave goes to the one symbol that can be meant.
  const given = as ?? ownFunction;
  if (given === undefined || named.includes(given)) return named;
  if (symbols.length === 1 && as) return [as];
  return named.filter((each) => each === undefined).length === 1 ? named.map((each) => each ?? given) : named;
}

export function assignmentOf(options: AssignmentOptions & Naming, folders: readonly string[]): Assignment {
  const { mayCall, assemblyOnly, points, costs = {}, handsBack = false } = options;
  const symbols = requiredSymbols(options);
  const functions = functionsOf(symbols, options);
  const worth = new Map(Object.entries(points ?? {}));
  const required = symbols.map((symbol, index): Requirement => {
    const name = functions[index];
    const isOnlyOne = functions.indexOf(name) === functions.lastIndexOf(name);
    const column = name !== undefined && name !== LIKE_ITS_TWIN && isOnlyOne ? name : symbol;
    return { symbol, function: name, column, points: worth.get(symbol) ?? (worth.size > 0 ? 0 : 1) };
  });
  const hasPoints = worth.size > 0;
  const isMarking = folders.length > 1 || handsBack || hasPoints;
  return { required, mayCall, assemblyOnly, costs, handsBack, hasPoints, folders, isMarking };
}
