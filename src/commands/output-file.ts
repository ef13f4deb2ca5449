/** The one way in which a command writes a file: over nothing but its own earlier output, and whole or not at all. */
import { randomUUID } from 'node:crypto';
import * as fs from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { InputError } from '../errors.ts';
import { readUserFile } from '../load/read-file.ts';
import { cleaningUp } from '../load/tools/clean-up.ts';

export interface OutputKind {
  option: string;
  /** Whether this is the text of such a file, as fencepost wrote it. */
  isOurs(text: string): boolean;
}

const REASONS: Record<string, string> = {
  EACCES: 'permission denied',
  EPERM: 'permission denied',
  EROFS: 'the file system is read-only',
  ENOSPC: 'the disk is full',
  ENOTDIR: 'a part of its path is a file, not a folder',
  ENOENT: 'no file can be made there',
  ENAMETOOLONG: 'the name is too long',
  ELOOP: 'its symbolic links form a loop',
};

function failure(error: unknown, file: string): InputError {
  if (error instanceof InputError) return error;
  const { code = 'unknown error' } = error as NodeJS.ErrnoException;
  return new InputError(`cannot write it: ${REASONS[code] ?? code}`, { file });
}

/** The file itself if it exists, or else the nearest folder above it that does. */
const nearestExisting = (path: string): string => (fs.existsSync(path) ? path : nearestExisting(dirname(path)));

/** Unlike the system's, it also follows a link to a file that is still to be made. */
function realPathOf(path: string): string {
  if (fs.existsSync(path)) return fs.realpathSync.native(path);
  const folder = realPathOf(dirname(path));
  const isLink = fs.lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink();
  return isLink ? realPathOf(resolve(folder, fs.readlinkSync(path))) : join(folder, basename(path));
}

const draftIn = (folder: string): string => join(folder, `.fencepost-${randomUUID()}`);

export class OutputFile {
  /** With every link followed, so that a link to a report stays a link. */
  readonly realPath: string;
  /** A terminal, a pipe or an open descriptor, which holds nothing that could be lost. */
  readonly isStream: boolean;
  readonly file: string;
  readonly kind: OutputKind;

  /** Throws if the file could not be written, so that a bad path costs no work. */
  constructor(file: string, kind: OutputKind) {
    this.file = file;
    this.kind = kind;
    if (file === '') throw new InputError(`${kind.option} needs the name of a file`);
    try {
      const stats = fs.statSync(file, { throwIfNoEntry: false });
      if (stats?.isDirectory() || file.endsWith('/'))
        throw new InputError(`this is a directory; give ${kind.option} the name of a file`, { file });
      this.isStream =
        stats !== undefined && (stats.isCharacterDevice() || stats.isFIFO() || /^\/dev\/(std|fd\/)/.test(file));
      this.realPath = this.isStream ? file : realPathOf(file);
      if (!this.isStream) this.tryOut();
    } catch (error) {
      throw failure(error, file);
    }
  }

  /** Removes what an earlier run wrote, so that it cannot outlive a run that fails. */
  removeEarlier(): void {
    if (!this.isStream && this.holdsEarlierOutput()) fs.rmSync(this.realPath);
  }

  async write(text: string): Promise<void> {
    const { realPath } = this;
    const draft = draftIn(dirname(realPath));
    const replace = (): void => {
      // The file may have been made while the work went on.
      this.holdsEarlierOutput();
      fs.mkdirSync(dirname(realPath), { recursive: true });
      fs.writeFileSync(draft, text, { flag: 'wx' });
      fs.renameSync(draft, realPath);
    };
    try {
      if (this.isStream) fs.appendFileSync(realPath, text);
      else await cleaningUp(replace, () => fs.existsSync(draft) && fs.rmSync(draft));
    } catch (error) {
      throw failure(error, this.file);
    }
  }

  private tryOut(): void {
    this.holdsEarlierOutput();
    const folder = nearestExisting(dirname(this.realPath));
    // The system checks the length of a name only in a folder that exists.
    fs.statSync(join(folder, basename(this.realPath)), { throwIfNoEntry: false });
    const draft = draftIn(folder);
    fs.writeFileSync(draft, '', { flag: 'wx' });
    fs.rmSync(draft);
  }

  /** False if the file is empty or absent. Throws if it holds anything else. */
  private holdsEarlierOutput(): boolean {
    const { file, realPath, kind } = this;
    const stats = fs.lstatSync(realPath, { throwIfNoEntry: false });
    if (!stats || (stats.isFile() && stats.size === 0)) return false;
    if (stats.isFile() && kind.isOurs(Buffer.from(readUserFile(file)).toString())) return true;
    const reason = `${kind.option} would overwrite this file, which is not its own unchanged output; name a new one`;
    throw new InputError(reason, { file });
  }
}
