/** A report as its student would get it: with paths that count from the submission's folder, and no other's name. */
import { existsSync } from 'node:fs';
import { isAbsolute, join, relative, resolve, sep } from 'node:path';
import { InputError } from '../../errors.ts';
import { safePath } from '../../load/build/options.ts';
import type { Project } from '../../load/find/project.ts';
import { isTwinFile } from '../../load/twins/options.ts';
import type { Judged } from '../survey/survey.ts';

/** The options whose value is a path. */
const PATH_OPTIONS = ['--with', '-I', '--contract', '--compile-commands'];
/** The parts of a report that hold words, and not the data that its pictures are drawn from. */
const WORDY = ['findings', 'doubts', 'warnings', 'notes', 'coverage', 'forbiddenCall'];

const literally = (text: string): string => text.replace(/[^\w\u0080-\uffff]/g, '\\$&');

/** The names in the other submissions' paths that are not also in this one's, or of a folder within it. */
function othersNames(folder: string, all: readonly string[]): string[] {
  const partsOf = (path: string): string[] => resolve(path).split(sep);
  const own = partsOf(folder);
  return [...new Set(all.flatMap(partsOf))].filter((name) => !own.includes(name) && !existsSync(join(folder, name)));
}

export class OwnView {
  private readonly folder: string;
  private readonly prefix: RegExp;
  private readonly others: RegExp | undefined;

  constructor({ folder = '.', assignment }: Pick<Project, 'folder' | 'assignment'>) {
    this.folder = folder;
    const spellings = [resolve(folder), folder].map((each) => literally(join(each, '/')));
    this.prefix = new RegExp(`(?<![\\w./-])(-I)?(?:\\./)?(?:${spellings.join('|')})`, 'g');
    const names = othersNames(folder, assignment.folders).map(literally);
    this.others = names.length > 0 ? new RegExp(`(?<![\\w.-])(?:${names.join('|')})(?=/)`, 'g') : undefined;
  }

  text(text: string): string {
    return this.withoutOthers(text.replace(this.prefix, '$1'));
  }

  error(error: Error): Error {
    if (!(error instanceof InputError)) return new Error(this.text(error.message));
    const { reason, place } = error;
    const shown = place && { ...place, file: this.path(place.file), text: place.text && this.text(place.text) };
    return new InputError(this.text(reason), shown);
  }

  report<Report extends Judged>(report: Report): Report {
    const { subject } = report;
    const wordy = Object.entries(report).filter(([key]) => WORDY.includes(key));
    return {
      ...report,
      ...(this.within(Object.fromEntries(wordy)) as Partial<Report>),
      subject: { ...subject, routine: { ...subject.routine, name: this.path(subject.routine.name) } },
    };
  }

  /** Every piece of text in some plain data. */
  within<T>(value: T, key?: string): T {
    if (typeof value === 'string') return this.text(value) as T;
    if (typeof value !== 'object' || value === null || key === 'observation') return value;
    if (key === 'reproduce') return this.command(value as string[]) as T;
    if (Array.isArray(value)) return value.map((each) => this.within(each)) as T;
    return Object.fromEntries(Object.entries(value).map(([name, each]) => [name, this.within(each, name)])) as T;
  }

  private path(path: string): string {
    const inner = relative(this.folder, path) || '.';
    return inner.startsWith('..') ? this.withoutOthers(isAbsolute(path) ? path : inner) : inner;
  }

  /** Another submission's name can come only from a path in this one's own source. */
  private withoutOthers(text: string): string {
    return this.others ? text.replace(this.others, '…') : text;
  }

  /** The student's own fencepost.json must not change the call. */
  private command(words: string[]): string[] {
    const moved = words.map((word, index) => {
      const isTwin = words[index - 1] === '--against' && isTwinFile(word);
      if (index === 1 || isTwin || PATH_OPTIONS.includes(words[index - 1])) return safePath(this.path(word));
      return words[index - 1] === '--cflags' ? this.text(word) : word;
    });
    return moved.includes('--no-config') ? moved : [...moved, '--no-config'];
  }
}
