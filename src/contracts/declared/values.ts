import { buffersOf, type Declaration, type DeclaredBuffer } from '../../signature/declaration.ts';
import { evaluate, UNDEFINED, type Values, type Variable, valueIfDefined } from '../../signature/expression.ts';
import { castTo, type IntegerType } from '../../signature/integers.ts';
import { type Case, type Content, integerAt } from '../case.ts';

export function byteAt({ marks, marked, pattern, phase }: Content, offset: number): number {
  for (let index = marked - 2; index >= 0; index -= 2) if (marks[index] === offset) return marks[index + 1] & 0xff;
  return pattern.bytes[(phase + offset) % pattern.bytes.length];
}

/** What a signature's expressions come to in one case. */
export class CallValues {
  call: Case = { buffers: [], scalars: [], junk: 0 };
  readonly buffers: DeclaredBuffer[];
  /** For each buffer that is a string, its `strlen`. */
  readonly lengths: number[];
  /** For each parameter, its place among a case's buffers or among its scalars. */
  readonly indices: number[];
  readonly declaration: Declaration;

  constructor(declaration: Declaration) {
    const { parameters } = declaration;
    this.declaration = declaration;
    this.buffers = buffersOf(declaration);
    this.lengths = this.buffers.map(() => 0);
    this.indices = parameters.map(
      ({ kind }, slot) => parameters.slice(0, slot).filter((each) => each.kind === kind).length,
    );
  }

  readonly get: Values = (variable) => {
    const index = this.indices[variable.slot];
    const { type } = this.declaration.parameters[variable.slot];
    if (variable.op === 'integer') return integerAt(this.call, index, type.integer as IntegerType);
    if (variable.op === 'strlen') return BigInt(this.lengths[index]);
    const content = this.call.buffers[index];
    if (variable.op !== 'element') return BigInt(content.address);
    const offset = this.offsetOf(variable);
    let value = 0n;
    for (let part = type.size - 1; part >= 0; part--) value = (value << 8n) | BigInt(byteAt(content, offset + part));
    return castTo(type.integer as IntegerType, value);
  };

  /** Throws UNDEFINED if the element lies outside its buffer. */
  offsetOf({ slot, index }: Extract<Variable, { op: 'element' }>): number {
    const offset = Number(evaluate(index, this.get)) * this.declaration.parameters[slot].type.size;
    if (offset < 0 || offset >= this.sizeOf(this.indices[slot])) throw UNDEFINED;
    return offset;
  }

  /** The bytes of a buffer that are data: all of them, or those before a string's terminator. */
  dataSizeOf(buffer: number): number {
    return this.buffers[buffer].isString ? this.lengths[buffer] : this.sizeOf(buffer);
  }

  /** The bytes that a buffer must have. Negative if its bound is, or is undefined. */
  sizeOf(buffer: number): number {
    const { bound, type, isString } = this.buffers[buffer];
    const size = bound ? Number(valueIfDefined(bound.expression, this.get) ?? -1) * type.size : 0;
    return isString && size >= 0 ? Math.max(size, this.lengths[buffer] + 1) : size;
  }
}
