/** Builds a source by one ordered list of attempts: the built-in assembler, the installed tools, and then remedies. */
import { join } from 'shlex';
import { guessSyntax, roughStatements } from '../../assembler/detect.ts';
import { C_FILE, preprocessorLines } from '../../assembler/foreign.ts';
import { FinalError, NeedsTool } from '../../assembler/statement.ts';
import { readLines } from '../../assembler/text.ts';
import { InputError } from '../../errors.ts';
import type { Bits } from '../../x86/registers.ts';
import { CONFINED, leadsOutside } from '../build/confinement.ts';
import { buildsOf } from '../build/database.ts';
import { withBuildFlags } from '../build/flags.ts';
import { findInclude } from '../build/include.ts';
import type { OpenOptions } from '../build/options.ts';
import { type Built, withFound } from '../inputs.ts';
import { readUserFile } from '../read-file.ts';
import type { BuiltByTool } from '../tools/build.ts';
import { describeSource, isC, refuseSixteenBits, reliesOnPreprocessor, type Source } from '../tools/describe.ts';
import {
  type Attempt,
  REMEDIES,
  type Surroundings,
  UNDECLARED,
  withGnuSource,
  withNewerProcessor,
  withoutUnknownFlag,
} from './remedies.ts';

export type SourceOptions = OpenOptions & { bits?: Bits };

/** With what the tool said and wrote, if an installed one built it. */
export type BuiltSource = Built & Partial<BuiltByTool>;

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
  refuseSixteenBits(statements);
  if ((options.syntax ?? guessSyntax(statements, file)) !== 'nasm' && reliesOnPreprocessor(file, statements, options)) {
    const [place = { file }] = preprocessorLines(statements.map((each) => each.place));
    throw new NeedsTool('this needs the C preprocessor; use --assembler system', place);
  }
  const include = (path: string, from: string) => {
    const found = findInclude(path, from, options);
    if (found === undefined && leadsOutside(path, from, options.confinement))
      throw new FinalError(`this includes a file from outside. ${CONFINED}`);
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

function optionsOf({ found, flags, unknownFlags }: Attempt, given: SourceOptions): SourceOptions {
  const buildFlags = given.buildFlags?.filter((flag) => !unknownFlags.includes(flag));
  return { ...withFound(given, [found, { cflags: [join(flags)] }]), buildFlags };
}

class SourceBuilder {
  private readonly source: Source;
  private readonly options: SourceOptions;
  private readonly surroundings: Surroundings;
  /** The first errors of the built-in assembler and of an installed tool. */
  private refusal: InputError | undefined;
  private toolError: InputError | undefined;

  constructor(source: Source, options: SourceOptions, surroundings: Surroundings) {
    this.source = source;
    this.options = options;
    this.surroundings = surroundings;
  }

  async build(): Promise<BuiltSource> {
    const { source, options, surroundings } = this;
    /** Each with the remedies that it has not yet had its turn at. */
    const remedied: [Attempt, typeof REMEDIES][] = [];
    for await (const [attempt, remedies] of this.attempts(remedied)) {
      const outcome = await this.settle(attempt);
      if (!(outcome.result instanceof InputError)) return outcome.result;
      if (attempt.kind) this.toolError ??= outcome.result;
      else this.refusal ??= outcome.result;
      const failure = {
        ...surroundings,
        file: source.file,
        options,
        attempt: outcome.attempt,
        reason: outcome.result.reason,
      };
      for (const [index, remedy] of remedies.entries()) {
        const next = remedy(failure);
        if (next) remedied.push([next, remedies.slice(index + 1)]);
      }
    }
    throw this.mostUsefulError();
  }

  /** The list. `remedied` grows while it is gone through. */
  private async *attempts(remedied: [Attempt, typeof REMEDIES][]): AsyncGenerator<[Attempt, typeof REMEDIES]> {
    const { source, options, surroundings } = this;
    const plain: Attempt = { found: { includes: surroundings.includes }, flags: [], unknownFlags: [], notes: [] };
    if (options.assembler !== 'system') yield [plain, REMEDIES];
    if (options.assembler !== 'keystone') {
      const { preprocessorFor } = await import('../tools/build.ts');
      const kinds = await describeSource(source, options, preprocessorFor(source, optionsOf(plain, options)));
      for (const kind of kinds) yield [{ ...plain, kind }, REMEDIES];
    }
    yield* remedied;
  }

  /** Makes an attempt, with the changes that leave no doubt: they are made at once, and its first outcome is forgotten. */
  private async settle(attempt: Attempt): Promise<{ attempt: Attempt; result: BuiltSource | InputError }> {
    const result = await this.make(attempt);
    const failure = { file: this.source.file, options: this.options, attempt };
    if (result instanceof InputError) {
      const refused = { ...failure, reason: result.reason };
      const next = withoutUnknownFlag(refused) ?? withNewerProcessor(refused);
      return next ? this.settle(next) : { attempt, result };
    }
    // Old compilers only warn of a function with no declaration.
    const next = withGnuSource({ ...failure, reason: result.warnings ?? '' });
    const better = next && (await this.make(next));
    return { attempt, result: better && !(better instanceof InputError) ? better : result };
  }

  private async make(attempt: Attempt): Promise<BuiltSource | InputError> {
    const { kind, found } = attempt;
    const options = optionsOf(attempt, this.options);
    try {
      const built: Built & Partial<BuiltByTool> = kind
        ? await (await import('../tools/build.ts')).buildWithTool(this.source, kind, options)
        : await buildBuiltIn(this.source, options);
      return {
        ...built,
        found,
        recipe: kind && { ...options, ...kind },
        notes: [...this.notesOn(attempt, built), ...attempt.notes],
      };
    } catch (error) {
      if (error instanceof InputError && !(error instanceof FinalError)) return error;
      throw error;
    }
  }

  private notesOn(
    { kind }: Attempt,
    { tool, object, warnings = '', notes = [] }: Built & Partial<BuiltByTool>,
  ): string[] {
    if (!kind) return notes;
    const { file, line } = this.refusal?.place ?? {};
    const how = isC(kind)
      ? `Compiled with ${tool} as ${object.bits}-bit code.`
      : `Built with ${tool}${line ? `, since the built-in assembler cannot take ${file}:${line}` : ''}.`;
    const [, undeclared] = UNDECLARED.exec(warnings) ?? [];
    return [
      ...(this.refusal ? [how] : []),
      ...(undeclared
        ? [
            `${undeclared} is called with no declaration, so its result is cut to an int; -I or --cflags may supply one.`,
          ]
        : []),
      ...(kind.language === 'gnu' ? ignoredLinesNotes(this.source) : []),
    ];
  }

  /** Unless the tool got past the line that was refused, it holds a plain mistake, which the built-in assembler explains better. */
  private mostUsefulError(): InputError | undefined {
    const { refusal, toolError } = this;
    if (!refusal || !toolError) return refusal ?? toolError;
    const line = refusal.place?.line;
    return (toolError.place?.line ?? line) === line && !(refusal instanceof NeedsTool) ? refusal : toolError;
  }
}

/** Builds a source as `options.assembler` says. */
export async function buildSource(
  source: Source,
  options: SourceOptions,
  surroundings: Surroundings = {},
): Promise<BuiltSource> {
  const [build] = buildsOf(source.file, options.compileCommands);
  if (!build) return new SourceBuilder(source, options, surroundings).build();
  const built = await new SourceBuilder(source, withBuildFlags(options, build.flags, source.file), {}).build();
  const note = `Built with the flags in ${build.choice}${build.output ? `, for ${build.output}` : ''}.`;
  return { ...built, found: { ...built.found, compileCommands: build.choice }, notes: [...(built.notes ?? []), note] };
}

/** Builds a file with the installed tools alone. */
export const buildWithSystemTools = (file: string, options: SourceOptions): Promise<BuiltSource & BuiltByTool> =>
  buildSource({ file, content: readUserFile(file) }, { ...options, assembler: 'system' }) as Promise<
    BuiltSource & BuiltByTool
  >;
