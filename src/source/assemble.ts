import type { Bits, ObjectFile } from '../link/object.ts';
import { guessSyntax, roughStatements } from './detect.ts';
import { refuseOtherLanguages } from './foreign.ts';
import { readGnu } from './gnu/reader.ts';
import { initialMode, ModeChange } from './mode.ts';
import { buildObject } from './object-builder.ts';
import { at } from './statement.ts';
import { readLines } from './text.ts';
import { Unit } from './unit.ts';
import { readyKeystone } from './x86/keystone.ts';
import { InstructionWriter } from './x86/writer.ts';

export { detectSyntax } from './detect.ts';

export type Syntax = 'intel' | 'att' | 'nasm';

export interface SourceOptions {
  /** The name that errors and the line map use. */
  file: string;
  /** Default: told from the content. */
  syntax?: Syntax;
  /** Default: told from the content. */
  bits?: Bits;
  /** Assembly constants, as `--define` gives them. */
  defines?: Readonly<Record<string, bigint>>;
  /** Finds the file that `from` includes as `path`. Without it, includes are refused. */
  include?: (path: string, from: string) => { file: string; content: string | Uint8Array } | undefined;
}

export interface Assembled {
  object: ObjectFile;
  syntax: Syntax;
  /** The names in `defines` that the source used. */
  usedDefines: string[];
}

/** Throws an InputError that names the line. Bytes may be in any encoding that editors save. */
export async function assembleSource(content: string | Uint8Array, options: SourceOptions): Promise<Assembled> {
  const { file } = options;
  const lines = readLines(content, file);
  const statements = roughStatements(lines);
  refuseOtherLanguages(statements, file);
  const syntax = options.syntax ?? guessSyntax(statements, file);
  const keystone = await readyKeystone();
  let mode = initialMode(options.bits);
  for (;;) {
    const unit = new Unit(options, mode);
    try {
      unit.budget.spend('sourceBytes', content.length);
      readGnu(lines, unit, new InstructionWriter(unit, keystone), syntax === 'intel');
      return { object: at({ file }, () => buildObject(unit, file)), syntax, usedDefines: [...unit.defines.used] };
    } catch (error) {
      if (!(error instanceof ModeChange)) throw error;
      mode = error.claim;
    }
  }
}
