import { InputError } from '../errors.ts';
import type { Assembly } from './assembly.ts';
import type { Expression } from './expression.ts';
import type { Encoded, Field } from './fragments.ts';
import { store } from './operations.ts';
import { shown } from './statement.ts';
import type { Token } from './tokens.ts';

export function integerBytes(value: bigint, size: number): Uint8Array {
  const bytes = new Uint8Array(size);
  store(bytes, 0, size, value);
  return bytes;
}

/** Gathers the items of one data statement. */
export class DataList {
  private readonly bytes: number[] = [];
  private readonly fields: Field[] = [];
  private readonly assembly: Assembly;

  constructor(assembly: Assembly) {
    this.assembly = assembly;
  }

  get size(): number {
    return this.bytes.length;
  }

  addBytes(bytes: Iterable<number>): void {
    for (const byte of bytes) this.bytes.push(byte);
    this.assembly.budget.expect('outputBytes', this.size);
  }

  addInteger(value: Expression, size: number): void {
    const isWideLiteral = value.kind === 'number' && (size > 8 || value.value >> 64n > 0n);
    let constant = isWideLiteral ? value.value : this.assembly.evaluator.constant(value);
    if (constant === undefined && (size === 1 || size === 2 || size === 4 || size === 8)) {
      this.fields.push({ offset: this.size, size, value, use: 'plain' });
      constant = 0n;
    }
    this.addBytes(integerBytes(constant ?? this.assembly.constant(value), size));
  }

  addFloat(tokens: Token[], size: number): void {
    const text = tokens.map((token) => token.text.replaceAll('_', '')).join('');
    const value = text ? Number(text) : Number.NaN;
    if (Number.isNaN(value)) throw new InputError(`${shown(text)} is not a decimal number`);
    if (size !== 4 && size !== 8) throw new InputError('floating-point data must take 4 or 8 bytes');
    const view = new DataView(new ArrayBuffer(size));
    if (size === 4) view.setFloat32(0, value, true);
    else view.setFloat64(0, value, true);
    this.addBytes(new Uint8Array(view.buffer));
  }

  encoded(): Encoded {
    return { bytes: Uint8Array.from(this.bytes), fields: this.fields };
  }
}
