import type { Bits, ObjectFile } from '../link/object.ts';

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
export declare function assembleSource(content: string | Uint8Array, options: SourceOptions): Promise<Assembled>;
