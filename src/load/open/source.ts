/** Chooses between the built-in assembler and the installed tools. */
import { guessSyntax, roughStatements } from '../../assembler/detect.ts';
import { C_FILE, preprocessorLines } from '../../assembler/foreign.ts';
import { FinalError, NeedsTool } from '../../assembler/statement.ts';
import { readLines } from '../../assembler/text.ts';
import { InputError } from '../../errors.ts';
import type { Bits } from '../../x86/registers.ts';
import type { Built } from '../inputs.ts';
import { readUserFile } from '../read-file.ts';
import { reliesOnPreprocessor, type Source } from '../tools/describe.ts';
import { findInclude } from './include.ts';
import type { OpenOptions } from './options.ts';

type SourceOptions = OpenOptions & { bits?: Bits };

/** Says so when lines such as `#if` had no effect. */
function ignoredLinesNotes({ file, content }: Source): string[] {
  const [first] = preprocessorLines(readLines(content, file));
  if (!first) return [];
  return [`Lines that start with #, such as line ${first.line}, are comments in a .s file; a .S file is preprocessed.`];
}

async function buildBuiltIn(source: Source, options: SourceOptions): Promise<Built> {
  const { file, content } = source;
  if (C_FILE.test(file)) throw new NeedsTool('this needs a compiler; use --assembler system', { file });
  const statements = roughStatements(readLines(content, file));
  if ((options.syntax ?? guessSyntax(statements, file)) !== 'nasm' && reliesOnPreprocessor(file, statements, options)) {
    const [place = { file }] = preprocessorLines(statements.map((each) => each.place));
    throw new NeedsTool('this needs the C preprocessor; use --assembler system', place);
  }
  const include = (path: string, from: string) => {
    const found = findInclude(path, from, options);
    if (found === undefined) return undefined;
    options.onRead?.(found);
    return { file: found, content: readUserFile(found) };
  };
  const { assembleSource } = await import('../../assembler/assemble.ts');
  const ignoresPreprocessor = file.endsWith('.s');
  const { object, usedDefines, syntax } = await assembleSource(content, {
    ...options,
    file,
    include,
    ignoresPreprocessor,
  });
  return { object, usedDefines, notes: syntax === 'nasm' ? [] : ignoredLinesNotes(source) };
}

async function buildWithTools(source: Source, options: SourceOptions, why?: string): Promise<Built> {
  const { buildWithSystemTools } = await import('../tools/build.ts');
  const built = await buildWithSystemTools(source.file, { ...options, content: source.content });
  const { object, usedDefines, tool, language, notes = [] } = built;
  const how = language === 'c' ? `Compiled with ${tool} as ${object.bits}-bit code.` : `Built with ${tool}${why}.`;
  const ignored = language === 'gnu' ? ignoredLinesNotes(source) : [];
  return { object, usedDefines, notes: [...(why === undefined ? [] : [how]), ...notes, ...ignored] };
}

/** Builds a source as `options.assembler` says. */
export async function buildSource(source: Source, options: SourceOptions): Promise<Built> {
  const { assembler = 'auto' } = options;
  if (assembler === 'system') return buildWithTools(source, options);
  try {
    return await buildBuiltIn(source, options);
  } catch (refusal) {
    if (assembler !== 'auto' || !(refusal instanceof InputError) || refusal instanceof FinalError) throw refusal;
    const { file, line } = refusal.place ?? {};
    const why = line ? `, since the built-in assembler cannot take ${file}:${line}` : '';
    return buildWithTools(source, options, why).catch((error) => {
      // Unless the tool got past that line, it holds a plain mistake, which the built-in assembler explains better.
      const isSameMistake = error instanceof InputError && (error.place?.line ?? line) === line;
      throw isSameMistake && !(refusal instanceof NeedsTool) ? refusal : error;
    });
  }
}
