import { statSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { counted } from '../words.ts';
import { print, reportError, styleFor } from './terminal.ts';

/** Polling survives editors that save by renaming, which a watch on the file itself does not. */
const POLL_MS = 150;

function stampOf(file: string): string {
  try {
    const { mtimeMs, size, ino } = statSync(file);
    return `${mtimeMs} ${size} ${ino}`;
  } catch {
    return 'missing';
  }
}

/** Runs `once` again whenever a file that it has read changes, until the user interrupts. */
export async function watch(once: (onRead: (file: string) => void) => Promise<number>): Promise<number> {
  // A stamp is taken before its file is read, so that an edit during a sweep is not missed.
  const stamps = new Map<string, string>();
  for (;;) {
    for (const file of stamps.keys()) stamps.set(file, stampOf(file));
    let failure: unknown;
    await once((file) => stamps.has(file) || stamps.set(file, stampOf(file))).catch((error) => {
      failure = error;
    });
    if (stamps.size === 0) throw failure;
    if (failure) reportError(failure);
    print(
      ['', styleFor(process.stderr).dim(`Watching ${counted(stamps.size, 'file')}. Ctrl-C ends.`), ''],
      process.stderr,
    );
    while ([...stamps].every(([file, stamp]) => stampOf(file) === stamp)) await setTimeout(POLL_MS);
    await setTimeout(POLL_MS);
  }
}
