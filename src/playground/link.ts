/** The state as a URL's fragment. Links are kept by their users: a change of meaning needs a new version. */
import { InputError } from '../errors.ts';
import { grouped } from '../words.ts';
import { readState } from './read-state.ts';
import type { PageState } from './state.ts';

export const LONGEST_FRAGMENT = 16_000;
export const LARGEST_STATE = 65_536;
/** Each version only adds fields to the one before, so all are read alike. */
const VERSION = 3;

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
  const json = new TextEncoder().encode(JSON.stringify(readState(state)));
  if (json.length > LARGEST_STATE) throw tooLarge();
  const packed = await through(json, new CompressionStream('deflate'));
  const base64 = btoa(Array.from(packed, (byte) => String.fromCharCode(byte)).join(''));
  const fragment = `v${VERSION}.${base64.replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', '')}`;
  if (fragment.length > LONGEST_FRAGMENT) throw tooLong();
  return fragment;
}

export async function decodeLink(fragment: string): Promise<PageState> {
  if (fragment.length > LONGEST_FRAGMENT) throw tooLong();
  const [, version, payload] = /^v(\d{1,4})\.(.*)$/s.exec(fragment) ?? [];
  if (version === undefined) throw new InputError('it is not a playground link');
  if (Number(version) < 1 || Number(version) > VERSION)
    throw new InputError(`it has format ${version}, which this version of fencepost cannot read`);
  try {
    const binary = atob(payload.replaceAll('-', '+').replaceAll('_', '/'));
    const packed = Uint8Array.from(binary, (letter) => letter.charCodeAt(0));
    const json = new TextDecoder().decode(await through(packed, new DecompressionStream('deflate')));
    return readState(JSON.parse(json));
  } catch (error) {
    throw error instanceof InputError ? error : new InputError('it is damaged or cut short');
  }
}
