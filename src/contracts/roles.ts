import { type IntegerType, integerNamed } from '../signature/integers.ts';
import {
  type BufferParameter,
  type BytesParameter,
  type Contract,
  isBuffer,
  type ScalarParameter,
} from './contract.ts';

/** A buffer parameter, with its links as indices into the scalars; -1 for none. */
export interface BufferRole {
  name: string;
  type: BufferParameter['type'];
  /** The scalar that gives its size or limit. */
  count: number;
  fixedCount: number;
  until: number;
  writable: boolean;
  appends: boolean;
  set: boolean | 'skip' | 'stop';
  mostly: number;
}

export interface ScalarRole {
  name: string;
  type: ScalarParameter['type'];
  /** For an index, its bound; else 0. */
  below: number;
  /** For an `end`, its buffer; else -1. */
  of: number;
  /** No object needs to be this large, so it may be huge. */
  isLimit: boolean;
  /** For an integer of a given width. */
  integer: (IntegerType & { values?: readonly number[] }) | undefined;
}

/** A contract's parameters, sorted into the two lists that a case holds. */
export interface Roles {
  buffers: BufferRole[];
  scalars: ScalarRole[];
  /** Where each parameter went, in the signature's order. */
  slots: { name: string; isBuffer: boolean; index: number }[];
}

/** A contract, and the bytes in one of its units. */
export interface Signature {
  contract: Contract;
  roles: Roles;
  unit: number;
}

/** The block that a function like `strdup` returns, which is no parameter. */
export const BLOCK_ROLE: BufferRole = {
  name: 'block',
  type: 'output',
  count: -1,
  fixedCount: -1,
  until: -1,
  writable: true,
  appends: false,
  set: false,
  mostly: -1,
};

export function rolesOf({ parameters }: Contract): Roles {
  const bufferParameters = parameters.filter(isBuffer);
  const scalarParameters = parameters.filter((each): each is ScalarParameter => !isBuffer(each));
  const find = (list: { name: string }[], name: unknown): number => list.findIndex((each) => each.name === name);

  const buffers = bufferParameters.map((each): BufferRole => {
    const bytes = each.type === 'bytes' ? each : undefined;
    // A string has these only in the contract of a C signature.
    const { size, writable } = each as BytesParameter;
    const appends = each.type === 'string' && each.append === true;
    return {
      name: each.name,
      type: each.type,
      count: find(scalarParameters, each.type === 'string' ? each.limit : each.size),
      fixedCount: typeof size === 'number' ? size : -1,
      until: find(scalarParameters, bytes?.until),
      writable: each.type === 'output' || appends || writable === true,
      appends,
      set: (each.type === 'string' && each.set) || false,
      mostly: bytes?.mostly ?? -1,
    };
  });
  const scalars = scalarParameters.map((each, index): ScalarRole => {
    const counted = buffers.filter((buffer) => buffer.count === index);
    const integer = integerNamed(each.type);
    return {
      name: each.name,
      type: each.type,
      integer: integer && { ...integer, values: 'values' in each ? each.values : undefined },
      below: each.type === 'size' ? (each.below ?? 0) : 0,
      of: each.type === 'end' ? find(bufferParameters, each.of) : -1,
      isLimit:
        each.type === 'size' &&
        counted.length > 0 &&
        counted.every((buffer) => mayStopEarly(buffer) && !buffer.appends),
    };
  });
  const slots = parameters.map((each) => ({
    name: each.name,
    isBuffer: isBuffer(each),
    index: find(isBuffer(each) ? buffers : scalars, each.name),
  }));
  return { buffers, scalars, slots };
}

/** Whether its content, a terminator or a match, can end it. */
export const mayStopEarly = ({ type, until }: BufferRole): boolean => type === 'string' || until >= 0;

/** Whether it is as large as the reference makes it. */
export const mayGrow = ({ type, appends }: BufferRole): boolean => type === 'output' || appends;

/** The most units that a buffer can have, given the scalars' values; `otherwise` if only its content ends it. */
export const limitOf = ({ count, fixedCount }: BufferRole, values: readonly number[], otherwise: number): number =>
  count >= 0 ? values[count] : fixedCount >= 0 ? fixedCount : otherwise;

/** The unit that ends a buffer, if any does. */
export const stopperOf = ({ type, until }: BufferRole, values: readonly number[]): number | undefined =>
  type === 'string' ? 0 : until >= 0 ? values[until] : undefined;

/** `memchr(s, c, n)` */
export const signatureOf = ({ name, parameters }: Contract): string =>
  `${name}(${parameters.map((each) => each.name).join(', ')})`;
