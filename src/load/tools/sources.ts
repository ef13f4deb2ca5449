/** The files that went into an object which an installed tool built. */
import { existsSync, readFileSync } from 'node:fs';
import { normalize, resolve } from 'node:path';
import { textOf, tidy } from '../../assembler/text.ts';
import type { Place } from '../../errors.ts';
import { readLineSpans } from '../../objects/elf/debug-line.ts';
import type { ObjectFile } from '../../objects/object.ts';
import { mayRead } from '../build/confinement.ts';
import { identifiersIn } from '../build/defines.ts';
import { findInclude } from '../build/include.ts';
import { C_FILE, type OpenOptions } from '../build/options.ts';
import { asmHidingMemory } from '../c-source.ts';
import { lossyName, nameOfBytes } from '../file-names.ts';
import { readUserFile, statOf } from '../read-file.ts';
import type { Source } from './describe.ts';

/** An include in any of the languages. */
const INCLUDE = /^\s*(?:#\s*|[.%])?include\s*(?:["'<]([^"'>]+)|\s([\w./-]+))/i;
const SECTION = /^\s*(?:\[\s*)?\.?(?:(?:push)?section|segment)\s+["']?([^\s,"'\]]+)/i;

/** The files on the right of a make rule. */
function prerequisites(rule: string): string[] {
  const words = rule.replaceAll('\\\n', ' ').match(/(?:\\.|\S)+/g) ?? [];
  const files = words.slice(words.findIndex((word) => word.endsWith(':')) + 1);
  return files.map((word) => word.replace(/\\(.)/g, '$1').replaceAll('$$', '$'));
}

const keyOf = (path: string): string => resolve(lossyName(path));

export class SourceFiles {
  /** By absolute path. */
  private readonly files = new Map<string, { file: string; lines: string[] }>();
  private readonly options: OpenOptions;

  /** `input` is the path by which the tool knows the source. */
  constructor(source: Source, input: string, options: OpenOptions) {
    this.options = options;
    this.add(input, source);
  }

  /** Takes every include line at its word, for want of the tool's own list. */
  followIncludes(): void {
    // A Map's iterator also visits what is added on the way.
    for (const { file, lines } of this.files.values()) {
      for (const line of lines) {
        const [, quoted, bare] = INCLUDE.exec(line) ?? [];
        if (quoted || bare) this.read(findInclude(quoted ?? bare, file, this.options));
      }
    }
  }

  addDependencies(ruleFile: string): void {
    if (existsSync(ruleFile)) for (const file of prerequisites(nameOfBytes(readFileSync(ruleFile)))) this.read(file);
  }

  /** A tool's place, under the user's name for the file and with the text of the line. */
  locate(place: Place): Place {
    const source = this.files.get(keyOf(place.file));
    if (!source) return place;
    const { file, lines } = source;
    return place.line ? { file, line: place.line, text: lines[place.line - 1]?.trimEnd() } : { file };
  }

  words(): Set<string> {
    return new Set([...this.files.values()].flatMap(({ lines }) => lines.flatMap(identifiersIn)));
  }

  /** Only lines of the files that were really read count: a listing's `.loc` may name a C file that has changed. */
  attachLines(object: ObjectFile, elf: Uint8Array): void {
    const hiding = new Map(
      [...this.files.values()].map(({ file, lines }) => [
        file,
        C_FILE.test(file) ? asmHidingMemory(lines.join('\n')) : [],
      ]),
    );
    const isRead = (file: string) => this.files.has(keyOf(file));
    for (const { section, offset, size, ...place } of readLineSpans(elf, object.name, isRead)) {
      const [{ file, text }, { line }] = [this.locate(place), place];
      const hidesMemory = hiding.get(file)?.some(({ first, last }) => first <= line && line <= last);
      if (text !== undefined)
        object.sections[section].lines.push({
          offset,
          size,
          file,
          line,
          text: text.trim(),
          ...(hidesMemory && { hidesMemory }),
        });
    }
  }

  attachDeclarations({ sections }: ObjectFile): void {
    for (const { file, lines } of this.files.values()) {
      for (const [index, text] of lines.entries()) {
        const name = SECTION.exec(text)?.[1];
        const section = name && sections.find((each) => each.name === name);
        if (section) section.declaration ??= { file, line: index + 1, text: text.trimEnd() };
      }
    }
  }

  private read(file: string | undefined): void {
    if (file === undefined || this.files.has(keyOf(file))) return;
    if (!mayRead(file, this.options.confinement) || !statOf(file)?.isFile()) return;
    this.options.onRead?.(file);
    this.add(file, { file: normalize(file), content: readUserFile(file) });
  }

  private add(path: string, { file, content }: Source): void {
    this.files.set(keyOf(path), { file, lines: tidy(textOf(content)).split('\n') });
  }
}
