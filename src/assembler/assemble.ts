import type { ObjectFile } from '../objects/object.ts';
import type { Bits } from '../x86/registers.ts';
import { Assembly } from './assembly.ts';
import { guessSyntax, roughStatements } from './detect.ts';
import { refuseOtherLanguages } from './foreign.ts';
import { readGnu } from './gnu/reader.ts';
import { initialMode, ModeChange, type ModeClaim } from './mode.ts';
import { readNasm } from './nasm/reader.ts';
import { buildObject } from './object-builder.ts';
import { at, SourceStop } from './statement.ts';
import { readLines } from './text.ts';
import { readyKeystone } from './x86/keystone.ts';
import { InstructionWriter } from './x86/writer.ts';

export { detectSyntax } from './detect.ts';
export { textOf } from './text.ts';

export type Syntax = 'intel' | 'att' | 'nasm';

export interface SourceOptions {
  /** The name that errors and the line map use. */
  file: string;
  /** Default: told from the content. */
  syntax?: Syntax;
  /** Default: told from the content. */
  bits?: Bits;
  /** With `win64` or `stdcall`, NASM's `__OUTPUT_FORMAT__` is Windows' rather than ELF. */
  abi?: string;
  /** As `--define` gives them: numbers are constants, and text is a macro for NASM, with a key such as `PFX(x)`. */
  defines?: Readonly<Record<string, bigint | string>>;
  /** Takes `#if` and its kin for comments, as GNU as does. Otherwise they are refused. */
  ignoresPreprocessor?: boolean;
  /** Finds the file that `from` includes as `path`. Without it, includes are refused. */
  include?: (path: string, from: string) => { file: string; content: string | Uint8Array } | undefined;
}

export interface Assembled {
  object: ObjectFile;
  syntax: Syntax;
  /** The names in `defines` that the source used. */
  usedDefines: string[];
}

/** Throws an InputError that names the line. */
export async function assembleSource(content: string | Uint8Array, options: SourceOptions): Promise<Assembled> {
  const { file } = options;
  const lines = readLines(content, file);
  const statements = roughStatements(lines);
  refuseOtherLanguages(statements, file);
  const syntax = options.syntax ?? guessSyntax(statements, file);
  const keystone = await readyKeystone();
  const read = (mode: ModeClaim): Assembled => {
    const assembly = new Assembly(options, mode);
    try {
      assembly.budget.spend('sourceBytes', content.length);
      const writer = new InstructionWriter(assembly, keystone);
      if (syntax === 'nasm') readNasm(lines, assembly, writer);
      else readGnu(lines, assembly, writer, syntax === 'intel');
      return {
        object: at({ file }, () => buildObject(assembly, file)),
        syntax,
        usedDefines: [...assembly.defines.used],
      };
    } catch (error) {
      if (error instanceof ModeChange) return read(error.claim);
      if (!assembly.dependsOnDefaultMode || !(error instanceof SourceStop)) throw error;
      // The source refuses to be 64-bit code, which was only a guess. If it fails again, the first error stands.
      try {
        return read({ bits: 32, ground: 'declared', what: 'the output format' });
      } catch {
        throw error;
      }
    }
  };
  return read(initialMode(options.bits));
}
