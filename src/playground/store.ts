/**
 * What the browser keeps between visits. Users rely on it as on files: a change of meaning needs a new prefix.
 * Each thing has a key of its own, so that two tabs do not overwrite each other's.
 */
import { readState } from './read-state.ts';
import type { PageState } from './state.ts';

const PREFIX = 'fencepost.v1.';
const DRAFT = 'draft.';

export interface Draft {
  id: string;
  /** In milliseconds since 1970. */
  savedAt: number;
  state: PageState;
}

export interface Progress {
  isSolved: boolean;
  /** How many have been shown. */
  hints: number;
}

export type Scheme = 'light' | 'dark';

/** Not crypto.randomUUID, which a page served over plain HTTP lacks. */
export const newId = (): string => crypto.getRandomValues(new BigUint64Array(1))[0].toString(36);

/** Undefined if the browser refuses its storage, or what is there is not what this page wrote. */
function attempt<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

const read = (key: string) => attempt(() => JSON.parse(localStorage.getItem(PREFIX + key) ?? ''));

/** False if the storage is refused or full. */
const write = (key: string, value: unknown): boolean =>
  attempt(() => {
    localStorage.setItem(PREFIX + key, JSON.stringify(value));
    return true;
  }) ?? false;

export function draftOf(id: string): Draft | undefined {
  const { savedAt, state } = read(DRAFT + id) ?? {};
  // The code is worth having even if the rest cannot be read.
  const readable = attempt(() => readState(state)) ?? attempt(() => readState({ code: { source: state.code.source } }));
  return readable && { id, savedAt: Number(savedAt) || 0, state: readable };
}

/** The latest first. */
export const drafts = (): Draft[] =>
  (attempt(() => Object.keys(localStorage)) ?? [])
    .filter((key) => key.startsWith(PREFIX + DRAFT))
    .flatMap((key) => draftOf(key.slice((PREFIX + DRAFT).length)) ?? [])
    .sort((a, b) => b.savedAt - a.savedAt);

/**
 * Saves under the given id, unless that draft holds another source than the one which was edited. Then another tab has
 * changed it, and both are kept. Gives the draft's id, or nothing if the browser would not store it.
 */
export function saveDraft(state: PageState, earlier: { id: string; source: string }): string | undefined {
  const stored = draftOf(earlier.id)?.state.code.source ?? earlier.source;
  const id = stored === earlier.source ? earlier.id : newId();
  return write(DRAFT + id, { savedAt: Date.now(), state }) ? id : undefined;
}

export const deleteDraft = (id: string): void => attempt(() => localStorage.removeItem(PREFIX + DRAFT + id));

export function progressOf(exercise: string): Progress {
  const { isSolved, hints } = read(`progress.${exercise}`) ?? {};
  return { isSolved: isSolved === true, hints: Number(hints) || 0 };
}

export const saveProgress = (exercise: string, changes: Partial<Progress>): boolean =>
  write(`progress.${exercise}`, { ...progressOf(exercise), ...changes });

export const savedScheme = (): Scheme | undefined =>
  (['light', 'dark'] as const).find((each) => each === read('scheme'));

export const saveScheme = (scheme: Scheme): boolean => write('scheme', scheme);
