/** The state as a URL's fragment. Links are kept by their users: a change of meaning needs a new version. */
import type { Placement } from '../arguments/placement.ts';
import { InputError } from '../errors.ts';
import { READ_POLICIES } from '../harness/subject.ts';
import { grouped } from '../words.ts';
import { ABI_NAMES } from '../x86/conventions.ts';
import type { Call, Code, PageState } from './state.ts';

export const SYNTAXES = ['intel', 'att', 'nasm'] as const;
export const LONGEST_FRAGMENT = 16_000;
export const LARGEST_STATE = 65_536;
const LONGEST_NAME = 200;
const LONGEST_LIST = 16;

type Reader<T> = (value: unknown, name: string) => T;

function refuse(name: string): never {
  throw new InputError(`its field "${name}" is not valid`);
}

const text: Reader<string> = (value, name) => (typeof value === 'string' ? value : refuse(name));
const word: Reader<string> = (value, name) => (text(value, name).length <= LONGEST_NAME ? `${value}` : refuse(name));
const count: Reader<number> = (value, name) =>
  typeof value === 'number' && Number.isSafeInteger(value) && value >= 0 ? value : refuse(name);
const texts: Reader<string[]> = (value, name) =>
  Array.isArray(value) && value.length <= LONGEST_LIST ? value.map((each) => text(each, name)) : refuse(name);
const oneOf =
  <T>(choices: readonly T[]): Reader<T> =>
  (value, name) =>
    choices.find((each) => each === value) ?? refuse(name);
const optional =
  <T>(read: Reader<T>): Reader<T | undefined> =>
  (value, name) =>
    value === undefined ? undefined : read(value, name);

/** Copies the known fields and no others. */
const record =
  <T>(fields: { [K in keyof Required<T>]: Reader<T[K]> }): Reader<T> =>
  (value, name) => {
    if (typeof value !== 'object' || value === null || Array.isArray(value)) refuse(name);
    const entries = Object.entries<Reader<unknown>>(fields).map(([key, read]) => [
      key,
      read((value as Record<string, unknown>)[key], key),
    ]);
    return Object.fromEntries(entries.filter(([, each]) => each !== undefined));
  };

const settings = optional(texts);
const readState = record<PageState>({
  code: record<Code>({
    source: text,
    as: optional(word),
    abi: optional(oneOf(ABI_NAMES)),
    syntax: optional(oneOf(SYNTAXES)),
    symbol: optional(word),
    reads: optional(oneOf(READ_POLICIES)),
  }),
  call: optional(
    record<Call>({
      function: word,
      values: texts,
      placement: record<Placement>({
        align: settings,
        guard: settings,
        at: settings,
        before: settings,
        after: settings,
        junk: optional(count),
      }),
    }),
  ),
  step: optional(count),
  lesson: optional(word),
});

const tooLarge = (): InputError => new InputError(`it holds more than ${grouped(LARGEST_STATE)} bytes`);
const tooLong = (): InputError => new InputError(`it is longer than ${grouped(LONGEST_FRAGMENT)} characters`);

/** Stops as soon as too much has come out, so that a small link cannot fill the memory. */
async function through(bytes: Uint8Array<ArrayBuffer>, stream: GenericTransformStream): Promise<Uint8Array> {
  const reader = new Blob([bytes]).stream().pipeThrough<Uint8Array>(stream).getReader();
  const output = new Uint8Array(LARGEST_STATE);
  let size = 0;
  for (let piece = await reader.read(); !piece.done; piece = await reader.read()) {
    if (size + piece.value.length > LARGEST_STATE) {
      await reader.cancel();
      throw tooLarge();
    }
    output.set(piece.value, size);
    size += piece.value.length;
  }
  return output.subarray(0, size);
}

/** Without the `#`. Throws an InputError rather than make a link that would not open. */
export async function encodeLink(state: PageState): Promise<string> {
  const json = new TextEncoder().encode(JSON.stringify(readState(state, 'state')));
  if (json.length > LARGEST_STATE) throw tooLarge();
  const packed = await through(json, new CompressionStream('deflate'));
  const base64 = btoa(Array.from(packed, (byte) => String.fromCharCode(byte)).join(''));
  const fragment = `v1.${base64.replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', '')}`;
  if (fragment.length > LONGEST_FRAGMENT) throw tooLong();
  return fragment;
}

export async function decodeLink(fragment: string): Promise<PageState> {
  if (fragment.length > LONGEST_FRAGMENT) throw tooLong();
  const [, version, payload] = /^v(\d{1,4})\.(.*)$/s.exec(fragment) ?? [];
  if (version === undefined) throw new InputError('it is not a playground link');
  if (version !== '1') throw new InputError(`it has format ${version}, which this version of fencepost cannot read`);
  try {
    const binary = atob(payload.replaceAll('-', '+').replaceAll('_', '/'));
    const packed = Uint8Array.from(binary, (letter) => letter.charCodeAt(0));
    const json = new TextDecoder().decode(await through(packed, new DecompressionStream('deflate')));
    return readState(JSON.parse(json), 'state');
  } catch (error) {
    throw error instanceof InputError ? error : new InputError('it is damaged or cut short');
  }
}
