import { InputError } from '../errors.ts';

/** The symbol, if assembly text can hold it with no quoting. */
export function plainSymbol(symbol: string): string {
  if (/^[A-Za-z_][\w.$]*$/.test(symbol)) return symbol;
  throw new InputError(`a C program cannot call ${symbol} by that name; give the routine a plain one`);
}
