import { lineAt, symbolAt } from '../objects/locate.ts';
import type { Program } from '../objects/program.ts';
import { disassemble } from '../x86/disassemble.ts';

/** An instruction, as a person would look for it. */
export interface Site {
  /** Null for code that did not come from source text. */
  file: string | null;
  line: number | null;
  /** `strlen.s:9`, or `__strlen_avx2+0x1c`. */
  location: string;
  /** As written, or else disassembled. */
  instruction: string;
}

export function siteOf(program: Program, address: number): Site {
  const source = lineAt(program, address);
  return {
    file: source?.file ?? null,
    line: source?.line ?? null,
    location: source ? `${source.file}:${source.line}` : symbolAt(program, address),
    instruction: (source?.text || disassemble(program, address)).replace(/\s+/g, ' '),
  };
}
