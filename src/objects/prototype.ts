/** A function's C types, as its compiler described them. */
import type { Definition } from './library.ts';

export type CType = {
  /** As it was written, without qualifiers: `size_t`, `char *`, `struct state`. */
  name: string;
  /** The typedefs that lead to it, outermost first. */
  aliases: string[];
  isConst: boolean;
  /** In bytes; 0 if unknown, as for `void` or a struct that is only declared. */
  size: number;
  alignment: number;
} & (
  | { kind: 'void' | 'float' | 'function' }
  /** `values` lists all that a `bool` or an enumeration may hold. */
  | { kind: 'integer'; isSigned: boolean; values?: number[] }
  | { kind: 'pointer'; to: CType }
  /** A struct, a union, an array or a vector. */
  | { kind: 'aggregate'; holdsPointers: boolean }
);

export interface Prototype {
  name: string;
  returns: CType;
  /** A parameter's name is empty if it has none. */
  parameters: { name: string; type: CType }[];
  isVariadic: boolean;
}

/** The prototype of the function that starts at a symbol, under any of its names. Undefined if nothing tells it. */
export function prototypeAt({ object, symbol }: Definition): Prototype | undefined {
  const { prototypeNamed, symbols } = object;
  if (!prototypeNamed) return undefined;
  const aliases = symbols.filter(({ section, value }) => section === symbol.section && value === symbol.value);
  for (const { name } of [symbol, ...aliases]) {
    // macOS and 32-bit Windows decorate C names: _f, _f@8 and @f@8.
    const found = prototypeNamed(name) ?? prototypeNamed(name.replace(/^[_@]|@\d+$/g, ''));
    if (found) return found;
  }
  return undefined;
}

const declare = ({ name }: CType, variable: string): string =>
  name.endsWith('*') || !variable ? name + variable : `${name} ${variable}`;

/** `size_t count(const uint8_t *s, size_t n)` */
export function prototypeText({ name, returns, parameters, isVariadic }: Prototype): string {
  const list = [...parameters.map((each) => declare(each.type, each.name)), ...(isVariadic ? ['...'] : [])];
  return `${declare(returns, name)}(${list.join(', ') || 'void'})`;
}
