import { FinalError } from './statement.ts';

/** Each is far above real use, and low enough to be reached within seconds. */
export const LIMITS = {
  sourceBytes: { most: 8 << 20, what: 'bytes of source, with includes' },
  statements: { most: 200_000, what: 'statements, with macros and repeats expanded' },
  expandedText: { most: 12 << 20, what: 'characters, with macros and repeats expanded' },
  tokens: { most: 2_000_000, what: 'words and signs, with macros and repeats expanded' },
  outputBytes: { most: 16 << 20, what: 'bytes of code and data' },
  instructionForms: { most: 10_000, what: 'different forms of instruction' },
  evaluationSteps: { most: 5_000_000, what: 'steps to work out expressions' },
  nesting: { most: 200, what: 'levels of macros, repeats and includes' },
  expressionDepth: { most: 400, what: 'levels in one expression' },
} as const;

export type Limit = keyof typeof LIMITS;

export function checkLimit(limit: Limit, amount: number): void {
  const { most, what } = LIMITS[limit];
  if (amount > most) throw new FinalError(`over the limit of ${most.toLocaleString('en-US')} ${what}`);
}

/** What one reading of a source has used of each limit. */
export class Budget {
  private readonly spent: Partial<Record<Limit, number>> = {};

  spend(limit: Limit, amount = 1): void {
    this.expect(limit, amount);
    this.spent[limit] = (this.spent[limit] ?? 0) + amount;
  }

  /** Refuses now what is sure to run over later. */
  expect(limit: Limit, amount: number): void {
    checkLimit(limit, (this.spent[limit] ?? 0) + amount);
  }

  /** Runs `body` one level deeper. */
  nested<T>(body: () => T): T {
    this.spend('nesting');
    const result = body();
    this.spend('nesting', -1);
    return result;
  }
}
