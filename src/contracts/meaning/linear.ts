/** Linear expressions over sizes, which are whole numbers from 0 up. */

export interface Linear {
  constant: number;
  /** By the names of the sizes. None is zero. */
  factors: Readonly<Record<string, number>>;
}

export type Amount = Linear | number;

export const variable = (name: string): Linear => ({ constant: 0, factors: { [name]: 1 } });
export const linear = (amount: Amount): Linear =>
  typeof amount === 'number' ? { constant: amount, factors: {} } : amount;

export function sum(...amounts: Amount[]): Linear {
  const factors: Record<string, number> = {};
  let constant = 0;
  for (const part of amounts.map(linear)) {
    constant += part.constant;
    for (const [name, factor] of Object.entries(part.factors)) {
      factors[name] = (factors[name] ?? 0) + factor;
      if (factors[name] === 0) delete factors[name];
    }
  }
  return { constant, factors };
}

export const times = ({ constant, factors }: Linear, factor: number): Linear =>
  sum({
    constant: constant * factor,
    factors: Object.fromEntries(Object.entries(factors).map(([name, each]) => [name, each * factor])),
  });

export const minus = (a: Amount, b: Amount): Linear => sum(a, times(linear(b), -1));

export const variablesIn = (...all: Linear[]): string[] => [
  ...new Set(all.flatMap((each) => Object.keys(each.factors))),
];

/** A size that has no value stays as it is. */
export const substitute = ({ constant, factors }: Linear, values: Readonly<Record<string, Amount>>): Linear =>
  sum(
    constant,
    ...Object.entries(factors).map(([name, factor]) => times(linear(values[name] ?? variable(name)), factor)),
  );

/** Every size in it must have a value. */
export function valueAt({ constant, factors }: Linear, values: Readonly<Record<string, number>>): number {
  let value = constant;
  for (const name in factors) value += factors[name] * values[name];
  return value;
}

/** What follows for the other sizes, if each constraint is at least 0. This is Fourier and Motzkin's elimination. */
export function eliminate(constraints: Linear[], name: string): Linear[] {
  const withSign = (sign: number): Linear[] =>
    [variable(name), ...constraints].filter((each) => Math.sign(each.factors[name] ?? 0) === sign);
  const combined = withSign(1).flatMap((lower) =>
    withSign(-1).map((upper) => sum(times(lower, -upper.factors[name]), times(upper, lower.factors[name]))),
  );
  return [...withSign(0), ...combined];
}

/** False only if no sizes make each constraint at least 0. */
export const mayHold = (constraints: Linear[]): boolean =>
  variablesIn(...constraints)
    .reduce(eliminate, constraints)
    .every(({ constant }) => constant >= 0);
