import { InputError } from '../../errors.ts';
import type { Budget } from '../limits.ts';
import { type SourceStatement, shown } from '../statement.ts';
import { CONDITION_CODES, conditionName } from '../x86/mnemonics.ts';
import { NAME, QUOTED } from './literals.ts';
import { splitList } from './words.ts';

export interface Signature {
  name: string;
  least: number;
  most: number;
  /** The last parameter takes the rest of the line, commas and all. */
  isGreedy: boolean;
  defaults: string[];
}

export interface Macro extends Signature {
  ignoresCase: boolean;
  body: SourceStatement[];
  /** Whether the body places the label of its call itself, as `%00`. */
  takesLabel: boolean;
  /** A macro never calls itself, which lets one wrap the instruction of the same name. */
  isRunning?: boolean;
}

const SIGNATURE = new RegExp(
  `^(${NAME.source})(?:\\s+(\\d+)(?:\\s*-\\s*(\\d+|\\*))?\\s*(\\+)?\\s*(?:\\.nolist)?(.*))?$`,
  'sui',
);

/** Reads `name 1-3+ defaults`. A test for a macro may leave the counts out, and then takes any. */
export function parseSignature(text: string, needsCount: boolean): Signature {
  const [, name, least, most = least, greedy, defaults = ''] = SIGNATURE.exec(text) ?? [];
  if (!name || (needsCount && !least)) throw new InputError('this takes a name and a number of parameters');
  const counts = { least: Number(least ?? 0), most: Number(most) >= 0 ? Number(most) : Number.POSITIVE_INFINITY };
  return { name, ...counts, isGreedy: Boolean(greedy), defaults: splitList(defaults.trim()) };
}

const ceiling = ({ most, isGreedy }: Signature): number => (isGreedy ? Number.POSITIVE_INFINITY : most);

/** The macros of `%macro`. One name may have several, for different numbers of arguments. */
export class MacroTable {
  private readonly byName = new Map<string, Macro[]>();
  private readonly budget: Budget;

  constructor(budget: Budget) {
    this.budget = budget;
  }

  names(): string[] {
    return [...this.byName.values()].flat().map(({ name }) => name);
  }

  add(macro: Macro): void {
    const key = macro.name.toLowerCase();
    const macros = this.byName.get(key) ?? [];
    macros.push(macro);
    this.byName.set(key, macros);
  }

  remove({ name, least, most }: Signature): void {
    const doomed = new Set(this.named(name).filter((each) => each.least === least && each.most === most));
    const key = name.toLowerCase();
    this.byName.set(key, this.byName.get(key)?.filter((each) => !doomed.has(each)) ?? []);
  }

  named(name: string): Macro[] {
    const macros = this.byName.get(name.toLowerCase()) ?? [];
    this.budget.spend('expandedText', macros.length * 16);
    return macros.filter((each) => each.ignoresCase || each.name === name);
  }

  overlaps(wanted: Signature): boolean {
    return this.named(wanted.name).some((each) => each.least <= ceiling(wanted) && wanted.least <= ceiling(each));
  }

  /** The latest macro that takes this list of arguments. */
  match(name: string, list: string): Macro | undefined {
    const macros = this.named(name).filter((each) => !each.isRunning);
    const count = macros.length && splitList(list).length;
    return macros.findLast((each) => each.least <= count && count <= ceiling(each));
  }
}

const PARAMETER = new RegExp(
  `${QUOTED.source}|%(?:([-+]?\\d+|%[\\p{L}\\p{N}_.?@$#~]+|\\?\\??)|\\{([-+]?\\d+(?::-?\\d+)?|%[\\w.?@$#~]+)\\})`,
  'gu',
);

/** One call of a macro. `%rotate` changes its arguments as it runs, so each line is filled in when it is reached. */
export class MacroCall {
  private readonly values: string[];
  private rotation = 0;
  private readonly name: string;
  private readonly id: number;
  private readonly label: string;

  constructor(macro: Macro, list: string, label: string, id: number) {
    const given = splitList(list, macro.isGreedy ? macro.most : undefined);
    this.values = given.concat(macro.defaults.slice(given.length - macro.least));
    this.name = macro.name;
    this.label = label;
    this.id = id;
  }

  rotate(steps: bigint): void {
    const count = BigInt(this.values.length || 1);
    this.rotation = Number((((BigInt(this.rotation) + steps) % count) + count) % count);
  }

  fillIn(code: string, budget: Budget): string {
    return code.replace(PARAMETER, (whole, plain, braced) => {
      const text = (plain ?? braced) === undefined ? whole : this.valueOf(plain ?? braced);
      budget.spend('expandedText', text.length);
      return text;
    });
  }

  private valueOf(key: string): string {
    if (key.startsWith('%')) return `..@${this.id}.${key.slice(1)}`;
    if (key.startsWith('?')) return this.name;
    if (key === '00') return this.label;
    if (key === '0') return String(this.values.length);
    if (key.includes(':')) return this.range(key);
    const value = this.argument(Math.abs(Number(key)));
    if (/^\d/.test(key)) return value;
    const code = CONDITION_CODES.get(value.toLowerCase());
    if (code === undefined) throw new InputError(`%${key} needs a condition such as nz, not ${shown(value)}`);
    return conditionName(key.startsWith('-') ? code ^ 1 : code);
  }

  private argument(position: number): string {
    const { values } = this;
    return position >= 1 && position <= values.length ? values[(position - 1 + this.rotation) % values.length] : '';
  }

  /** `%{2:-1}` is the second argument to the last. */
  private range(key: string): string {
    const count = this.values.length;
    const ends = key.split(':').map((end) => (Number(end) < 0 ? count + 1 + Number(end) : Number(end)));
    if (ends.some((end) => end < 1 || end > count)) throw new InputError(`%{${shown(key)}} is out of range`);
    const [from, to] = ends;
    const step = Math.sign(to - from);
    return Array.from({ length: Math.abs(to - from) + 1 }, (_, i) => this.argument(from + i * step)).join(',');
  }
}
