/** What `--define` gives: reading it, and noticing one that had no effect. Free of Node's modules. */
import { integerOf } from '../../arguments/numbers.ts';
import { InputError } from '../../errors.ts';
import { didYouMean } from '../../suggest.ts';

/** A number is a constant or a variable's start value. Text is a macro, whose key may have parameters: `PFX(x)`. */
export type Defines = Record<string, bigint | string>;

const KEY = /^[A-Za-z_.$][\w.$@]*(\(\s*([A-Za-z_]\w*\s*(,\s*([A-Za-z_]\w*|\.\.\.)\s*)*|\.\.\.\s*)?\))?$/;

/** A define's value as it is kept. Text that spells a whole number is that number. */
export function defineValue(key: string, given: string | number | bigint): bigint | string {
  const refuse = (advice: string) => new InputError(`--define ${key}: ${advice}`);
  if (!KEY.test(key)) throw refuse('give NAME=VALUE, or NAME(a,b)=TEXT for a macro with parameters');
  const text = Number.isInteger(given) ? String(BigInt(given)) : String(given);
  if (/[\0\n\r]/.test(text)) throw refuse('the value must be one line');
  const value = key.includes('(') ? undefined : integerOf(text);
  if (value !== undefined && (value < -(2n ** 63n) || value >= 2n ** 64n))
    throw refuse('a number may have 64 bits at most');
  return value ?? text;
}

/** Reads `NAME=VALUE` or `NAME(a,b)=TEXT`. A name alone is 1. */
export function parseDefine(text: string): Defines {
  const [key, ...value] = text.split('=');
  return { [key]: defineValue(key, value.length > 0 ? value.join('=') : 1n) };
}

/** A define's key without its parameters. */
export const macroName = (key: string): string => key.split('(')[0];

/** The defines that can set a variable. */
export const numbersOf = (defines: Defines = {}): Record<string, bigint> =>
  Object.fromEntries(Object.entries(defines).filter((each): each is [string, bigint] => typeof each[1] === 'bigint'));

export const identifiersIn = (source: string): string[] => source.match(/[A-Za-z_]\w*/g) ?? [];

/** Keeps track of which `--define`s had an effect, since one that had none is probably misspelt. */
export class DefineUse {
  private readonly defines: Defines;
  private readonly used = new Set<string>();
  private readonly candidates = new Set<string>();

  constructor(defines: Defines = {}) {
    this.defines = defines;
  }

  /** Takes the names that one routine could have set, and returns the defines that did set one. */
  record(names: readonly string[]): Defines {
    const used = Object.entries(this.defines).filter(([name]) => names.includes(name));
    for (const [name] of used) this.used.add(name);
    this.offer(names);
    return Object.fromEntries(used);
  }

  /** Any word in a source may be the constant that was meant. */
  offerWordsOf(source: string): void {
    if (this.firstUnused() !== undefined) this.offer(identifiersIn(source));
  }

  check(): void {
    const name = this.firstUnused();
    if (name === undefined) return;
    this.candidates.delete(name);
    const reason = 'no constant or data symbol in the selected routines has that name';
    throw new InputError(`--define ${name}: ${reason}${didYouMean(name, this.candidates)}`);
  }

  private offer(names: Iterable<string>): void {
    if (this.firstUnused() !== undefined) for (const name of names) this.candidates.add(name);
  }

  private firstUnused(): string | undefined {
    return Object.keys(this.defines).find((name) => !this.used.has(name));
  }
}
