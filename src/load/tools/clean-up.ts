/** Undoes what must not outlive fencepost, also when a signal ends it. */
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setImmediate } from 'node:timers/promises';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGQUIT'] as const;

const pending = new Set<() => void>();

function undoAll(): void {
  for (const undo of [...pending].reverse()) undo();
}

/** Ends as the signal would have, unless the program that uses the library listens for it too. */
function onSignal(signal: NodeJS.Signals): void {
  undoAll();
  stopListening();
  if (process.listenerCount(signal) === 0) process.kill(process.pid, signal);
}

function listen(): void {
  for (const signal of SIGNALS) process.prependListener(signal, onSignal);
  process.on('exit', undoAll);
}

function stopListening(): void {
  for (const signal of SIGNALS) process.off(signal, onSignal);
  process.off('exit', undoAll);
}

/**
 * Runs `action` and then `undo`, which may be called twice. Signals are caught only meanwhile: a listener cannot run
 * during a sweep, and would hold up Ctrl+C.
 */
export async function cleaningUp<T>(action: () => T | Promise<T>, undo: () => void): Promise<T> {
  if (pending.size === 0) listen();
  pending.add(undo);
  try {
    return await action();
  } finally {
    undo();
    // A signal that has been caught is lost unless the event loop makes a full turn before its listener goes.
    await setImmediate();
    await setImmediate();
    pending.delete(undo);
    if (pending.size === 0) stopListening();
  }
}

/** Gives `action` a temporary folder. */
export function inScratchFolder<T>(action: (folder: string) => Promise<T>): Promise<T> {
  let folder: string;
  return cleaningUp(
    () => {
      folder = mkdtempSync(join(tmpdir(), 'fencepost-'));
      return action(folder);
    },
    () => folder && rmSync(folder, { recursive: true, force: true, maxRetries: 3 }),
  );
}
