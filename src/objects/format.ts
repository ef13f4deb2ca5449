import { InputError } from '../errors.ts';

export type BinaryFormat = 'elf' | 'archive' | 'macho' | 'universal' | 'coff' | 'pe';

const FORMATS: [magic: string[], format: BinaryFormat][] = [
  [['\x7fELF'], 'elf'],
  [['!<arch>\n'], 'archive'],
  [['\xcf\xfa\xed\xfe', '\xce\xfa\xed\xfe'], 'macho'],
  [['\xca\xfe\xba\xbe', '\xca\xfe\xba\xbf'], 'universal'],
  [['\x64\x86', '\x4c\x01', '\x64\xaa', '\xc4\x01', '\0\0\xff\xff'], 'coff'],
];

/** First bytes of files that people may hand over by mistake, and what to tell them. */
const FOREIGN: [magic: string[], reason: string][] = [
  [['\xfe\xed\xfa\xce', '\xfe\xed\xfa\xcf'], 'this is a big-endian Mach-O file, not x86 code'],
  [['BC\xc0\xde', '\xde\xc0\x17\x0b'], 'this is LLVM bitcode, not machine code; build it without -flto'],
  [['\0asm'], 'this is WebAssembly, not x86 code'],
  [['\x1f\x8b', 'PK\x03\x04', '\xfd7zXZ', '\x28\xb5\x2f\xfd'], 'this is a compressed file; unpack it first'],
  [['!<thin>\n'], 'this is a thin archive, which holds no code; give the objects that it lists'],
];

const LINKER_SCRIPT = /^[ \t]*(?:GROUP|INPUT)[ \t]*\([ \t]*([^\s)]+)/m;

const utf8 = new TextDecoder();

/** Names end up in messages, which a control character would break or disguise. */
export const decodeName = (bytes: Uint8Array): string => utf8.decode(bytes).replace(/\p{Cc}/gu, '\ufffd');

export const latin1 = (bytes: Uint8Array): string => String.fromCharCode(...bytes);

/** Tells the binary formats from text. Throws for a format that is known but not supported. */
export function binaryFormat(bytes: Uint8Array, file: string): BinaryFormat | undefined {
  const head = latin1(bytes.subarray(0, 1024));
  const startsWithOneOf = ([magic]: [string[], string]) => magic.some((each) => head.startsWith(each));
  const known = FORMATS.find(startsWithOneOf);
  if (known) return known[1];
  if (head.startsWith('MZ') && head.includes('\0')) return 'pe';
  const foreign = FOREIGN.find(startsWithOneOf);
  if (foreign) throw new InputError(foreign[1], { file });
  const named = LINKER_SCRIPT.exec(head)?.[1];
  if (named) throw new InputError(`this is a linker script; give a file that it names, such as ${named}`, { file });
  return undefined;
}
