import { InputError } from '../errors.ts';
import type { ObjectSymbol } from '../objects/object.ts';
import { type Expression, number } from './expression.ts';
import type { Position } from './fragments.ts';
import { type Line, shown } from './statement.ts';

export interface SourceSymbol {
  name: string;
  /** Where it was defined or, until then, first named. */
  place: Line;
  binding: ObjectSymbol['binding'];
  /** A label has a position, a constant or an alias has a value, and an undefined symbol has neither. */
  position?: Position;
  value?: Expression;
  size?: Expression;
  indirect?: boolean;
  type?: ObjectSymbol['type'];
  /** Private to the source, as `.L` and numeric labels are: it must be defined, and stays out of the object. */
  temporary?: boolean;
  used?: boolean;
  beingEvaluated?: boolean;
}

export const isDefined = (symbol: SourceSymbol | undefined): boolean => Boolean(symbol?.position ?? symbol?.value);

/** The constants and text macros that the user gave with `--define`. */
export class Defines {
  readonly used = new Set<string>();
  private readonly values = new Map<string, bigint>();
  private readonly macros = new Map<string, { key: string; body: string }>();

  constructor(given: Readonly<Record<string, bigint | string>> = {}) {
    for (const [key, value] of Object.entries(given)) {
      if (typeof value === 'bigint') this.values.set(key, value);
      else this.macros.set(key.split('(')[0], { key, body: value });
    }
  }

  /** Like `take`, for NASM, where both a number and a text are macros. */
  takeMacro(name: string): { parameters?: string[]; body: string } | undefined {
    const [value, macro] = [this.take(name), this.macros.get(name)];
    if (!macro) return value === undefined ? undefined : { body: String(value) };
    this.macros.delete(name);
    this.used.add(macro.key);
    const list = macro.key.slice(name.length);
    return { parameters: list ? (list.match(/\w+/g) ?? []) : undefined, body: macro.body };
  }

  offers(name: string): boolean {
    return this.values.has(name);
  }

  /** Hands a value over, once: to the source's first use of the name, or in place of its first definition. */
  take(name: string): bigint | undefined {
    const value = this.values.get(name);
    if (this.values.delete(name)) this.used.add(name);
    return value;
  }
}

export class SymbolTable {
  readonly byName = new Map<string, SourceSymbol>();
  private readonly defines: Defines;

  constructor(defines: Defines) {
    this.defines = defines;
  }

  named(name: string, place: Line): SourceSymbol {
    let symbol = this.byName.get(name);
    if (!symbol) {
      symbol = { name, place, binding: 'local' };
      this.byName.set(name, symbol);
    }
    return symbol;
  }

  /** The symbol as an expression sees it, if the source or the user has named it. */
  find(name: string, place: Line): SourceSymbol | undefined {
    const given = this.byName.has(name) ? undefined : this.defines.take(name);
    if (given !== undefined) this.named(name, place).value = number(given);
    return this.byName.get(name);
  }

  refer(name: string, place: Line): Expression {
    const symbol = this.find(name, place) ?? this.named(name, place);
    symbol.used = true;
    const { value } = symbol;
    return value?.kind === 'number' || value?.kind === 'register' ? value : { kind: 'symbol', symbol };
  }

  /** Claims a name that must be new. */
  define(name: string, place: Line): SourceSymbol {
    const symbol = this.named(name, place);
    if (isDefined(symbol)) {
      const file = symbol.place.file === place.file ? '' : ` of ${symbol.place.file}`;
      throw new InputError(`${shown(name)} is already defined on line ${symbol.place.line}${file}`);
    }
    symbol.place = place;
    return symbol;
  }

  /** Earlier uses of a redefined name keep its earlier value. */
  assign(name: string, value: Expression, place: Line, mayRedefine: boolean): SourceSymbol {
    const earlier = this.byName.get(name);
    if (earlier?.value && mayRedefine) this.byName.set(name, { ...earlier, value: undefined });
    const symbol = this.define(name, place);
    const given = this.defines.take(name);
    symbol.value = given === undefined ? value : number(given);
    return symbol;
  }
}
