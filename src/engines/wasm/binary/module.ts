import { type Bytecode, flatten, unsigned, VALUE_TYPES, type ValueType } from './code.ts';
import type { FunctionBuilder } from './function.ts';

interface Signature {
  parameterTypes: readonly ValueType[];
  resultTypes: readonly ValueType[];
}

export interface HostFunction extends Signature {
  body: (...operands: number[]) => number;
}

/** A WebAssembly.Memory, under a type that the library's users can check without the DOM's types. */
export interface Memory {
  readonly buffer: ArrayBuffer;
}

export type Compiled = (...operands: number[]) => number;

const vector = (items: readonly Bytecode[]): Bytecode => [unsigned(items.length), items];
/** Takes flat bytes, since walking a long body again costs more than translating it did. */
const sized = (bytes: number[]): number[] => unsigned(bytes.length).concat(bytes);
const name = (text: string): Bytecode => vector([...text].map((letter) => letter.charCodeAt(0)));
const types = (list: readonly ValueType[]): Bytecode => vector(list.map((type) => VALUE_TYPES[type]));
const section = (id: number, items: readonly Bytecode[]): Bytecode => [id, sized(flatten(vector(items)))];

/** Compiles functions over one memory. They call host functions by their index in `hosts`. */
export function instantiate<Name extends string>(
  memory: Memory,
  functions: Record<Name, FunctionBuilder>,
  hosts: readonly HostFunction[] = [],
): Record<Name, Compiled> {
  const own = Object.entries<FunctionBuilder>(functions);
  const signatures: Signature[] = [...hosts, ...own.map(([, builder]) => builder)];
  const typeEntries = signatures.map((each) => [0x60, types(each.parameterTypes), types(each.resultTypes)]);
  const imports = hosts.map((_, index) => [name('host'), name(`${index}`), 0, index]);
  const declarations = own.map((_, index) => hosts.length + index);
  const exports = own.map(([key], index) => [name(key), 0, hosts.length + index]);
  // A profile shows these.
  const functionNames = own.map(([key], index) => [hosts.length + index, name(key)]);
  const names = flatten([name('name'), section(1, functionNames)]);
  const bodies = unsigned(own.length).concat(...own.map(([, builder]) => sized(builder.encode())));
  const bytes = flatten([
    [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0],
    section(1, typeEntries),
    section(2, [...imports, [name('host'), name('memory'), 2, 0, 0]]),
    section(3, declarations),
    section(7, exports),
  ]).concat([10], sized(bodies), [0], sized(names));
  const host = {
    memory: memory as WebAssembly.Memory,
    ...Object.fromEntries(hosts.map((each, index) => [index, each.body])),
  };
  const module = new WebAssembly.Module(new Uint8Array(bytes));
  // V8 is slow to look a name up in the exports themselves.
  return Object.fromEntries(Object.entries(new WebAssembly.Instance(module, { host }).exports)) as Record<
    Name,
    Compiled
  >;
}
