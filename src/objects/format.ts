import { InputError } from '../errors.ts';

const USE_ELF = 'only ELF is supported, so give the source or build it for Linux';

/** First bytes of files that people may hand over by mistake, and what to tell them. */
const FOREIGN: [magic: string[], reason: string][] = [
  [
    ['\xcf\xfa\xed\xfe', '\xce\xfa\xed\xfe', '\xfe\xed\xfa\xce', '\xfe\xed\xfa\xcf', '\xca\xfe\xba\xbe'],
    `this is a Mach-O file; ${USE_ELF}`,
  ],
  [['\x64\x86', '\x4c\x01', '\x64\xaa', '\0\0\xff\xff'], `this is a COFF object; ${USE_ELF}`],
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

/** Tells the two supported binary formats from text. Throws for a format that is known but not supported. */
export function binaryFormat(bytes: Uint8Array, file: string): 'elf' | 'archive' | undefined {
  const head = latin1(bytes.subarray(0, 1024));
  if (head.startsWith('\x7fELF')) return 'elf';
  if (head.startsWith('!<arch>\n')) return 'archive';
  const foreign = FOREIGN.find(([magic]) => magic.some((each) => head.startsWith(each)));
  if (foreign) throw new InputError(foreign[1], { file });
  if (head.startsWith('MZ') && head.includes('\0')) throw new InputError(`this is a PE file; ${USE_ELF}`, { file });
  const named = LINKER_SCRIPT.exec(head)?.[1];
  if (named) throw new InputError(`this is a linker script; give a file that it names, such as ${named}`, { file });
  return undefined;
}
