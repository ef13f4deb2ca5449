/** A C prototype with bounds, and what its callers guarantee. Plain data. */
import type { Expression } from './expression.ts';
import type { IntegerName, IntegerType } from './integers.ts';

/** A type that is no pointer. Sizes count bytes. */
export interface BaseType {
  size: number;
  alignment: number;
  /** Only for an integer. `values` lists all that a `bool` or an enumeration may hold. */
  integer?: IntegerType & { values?: number[] };
  /** It is `size_t`, under this name or another. */
  isSize?: boolean;
}

interface Named {
  name: string;
  /** As it was written, with any `const`: of a buffer, the type of its elements. */
  typeName: string;
  type: BaseType;
}

export interface DeclaredInteger extends Named {
  kind: 'integer';
  type: BaseType & Required<Pick<BaseType, 'integer'>>;
}

export interface DeclaredBuffer extends Named {
  kind: 'buffer';
  writable: boolean;
  /** It holds a terminator. Without a bound, it ends there. */
  isString: boolean;
  /** Counts elements. Only a string may lack one. */
  bound?: { expression: Expression; text: string };
  /** Bytes that the twin does not write may end as anything. */
  isScratch: boolean;
  /** For each byte, whether the buffer may hold it on entry, if an assumption about `s[*]` says. */
  alphabet?: { allowed: boolean[]; text: string };
}

export type Declared = DeclaredInteger | DeclaredBuffer;

export interface Declaration {
  name: string;
  /** `sign` and `status` are an `int` of which only the sign counts, or only whether it is zero. */
  returns: 'void' | 'pointer' | 'sign' | 'status' | IntegerName;
  returnTypeName: string;
  parameters: Declared[];
  assumptions: { expression: Expression; text: string }[];
}

/** As `--signature` takes it. `bounds` stands in for the bounds of some buffers, by name. */
export function declarationText(
  { name, returnTypeName, parameters }: Declaration,
  bounds: ReadonlyMap<string, string> = new Map(),
): string {
  const list = parameters.map((each) => {
    if (each.kind === 'integer') return `${each.typeName} ${each.name}`;
    const bound = bounds.get(each.name) ?? each.bound?.text;
    return bound === undefined ? `${each.typeName} *${each.name}` : `${each.typeName} ${each.name}[${bound}]`;
  });
  return `${returnTypeName}${returnTypeName.endsWith('*') ? '' : ' '}${name}(${list.join(', ')})`;
}

export const buffersOf = ({ parameters }: Pick<Declaration, 'parameters'>): DeclaredBuffer[] =>
  parameters.filter((each) => each.kind === 'buffer');
