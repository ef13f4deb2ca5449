/** Linear forms over whole numbers of any size. A variable is a number. */

export interface Form {
  /** Rising. */
  readonly variables: readonly number[];
  /** None is zero. */
  readonly factors: readonly bigint[];
  readonly constant: bigint;
}

export const fixed = (constant: bigint | number): Form => ({ variables: [], factors: [], constant: BigInt(constant) });
export const single = (variable: number): Form => ({ variables: [variable], factors: [1n], constant: 0n });
export const ZERO: Form = fixed(0);
export const isFixed = (form: Form): boolean => form.variables.length === 0;
export const factorOf = (form: Form, variable: number): bigint => form.factors[form.variables.indexOf(variable)] ?? 0n;

/** a times p, plus b times q. */
export function combine(a: Form, p: bigint, b: Form, q: bigint): Form {
  const variables: number[] = [];
  const factors: bigint[] = [];
  for (let i = 0, j = 0; i < a.variables.length || j < b.variables.length; ) {
    const [left, right] = [a.variables[i] ?? Number.MAX_SAFE_INTEGER, b.variables[j] ?? Number.MAX_SAFE_INTEGER];
    const factor = (left <= right ? a.factors[i++] * p : 0n) + (right <= left ? b.factors[j++] * q : 0n);
    if (factor === 0n) continue;
    variables.push(Math.min(left, right));
    factors.push(factor);
  }
  return { variables, factors, constant: a.constant * p + b.constant * q };
}

export const sum = (a: Form, b: Form): Form => combine(a, 1n, b, 1n);
export const minus = (a: Form, b: Form): Form => combine(a, 1n, b, -1n);
export const times = (form: Form, factor: bigint | number): Form => combine(form, BigInt(factor), ZERO, 0n);
export const offset = ({ variables, factors, constant }: Form, by: bigint | number): Form => ({
  variables,
  factors,
  constant: constant + BigInt(by),
});
/** At least 0 just where the form is not. */
export const denial = (form: Form): Form => offset(times(form, -1), -1);

export function substituted(form: Form, variable: number, value: Form): Form {
  const factor = factorOf(form, variable);
  return factor === 0n ? form : combine(form, 1n, minus(value, single(variable)), factor);
}

/** The terms that pass a test, with no constant. */
export function termsWhere(form: Form, test: (factor: bigint, variable: number) => boolean): Form {
  const kept = [...form.variables.keys()].filter((index) => test(form.factors[index], form.variables[index]));
  return {
    variables: kept.map((index) => form.variables[index]),
    factors: kept.map((index) => form.factors[index]),
    constant: 0n,
  };
}

export const magnitude = (value: bigint): bigint => (value < 0n ? -value : value);

export function gcd(values: readonly bigint[]): bigint {
  let divisor = 0n;
  for (const value of values) {
    for (let rest = magnitude(value); rest !== 0n; ) [divisor, rest] = [rest, divisor % rest];
    if (divisor === 1n) break;
  }
  return divisor;
}

/** Rounds down. The divisor is positive. */
export const floorOver = (value: bigint, divisor: bigint): bigint =>
  (value < 0n ? value - divisor + 1n : value) / divisor;

/** The divisor must divide each factor. The constant is rounded down. */
export const over = ({ variables, factors, constant }: Form, divisor: bigint): Form => ({
  variables,
  factors: factors.map((factor) => factor / divisor),
  constant: floorOver(constant, divisor),
});

/** At least 0 for the same whole numbers, and for fewer fractions. */
export function tightened(form: Form): Form {
  const divisor = gcd(form.factors);
  return divisor > 1n ? over(form, divisor) : form;
}

/** The same for two forms that differ only in their constants. */
export function directionOf({ variables, factors }: Form): string {
  let text = '';
  for (let index = 0; index < variables.length; index++) text += `${Number(factors[index])}:${variables[index]} `;
  // A number is quicker to write, but is exact only so far.
  return factors.some((factor) => magnitude(factor) > 0xffff_ffffn) ? `${text}${factors}` : text;
}
