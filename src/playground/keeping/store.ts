/** What the browser keeps between visits. */
import { readState } from '../read-state.ts';
import type { PageState } from '../state.ts';
import { attempt, BROWSER } from './storage.ts';

const DRAFT = 'draft.';

export interface Draft {
  id: string;
  /** In milliseconds since 1970. */
  savedAt: number;
  state: PageState;
}

export interface Progress {
  isSolved: boolean;
  /** The draft that solved it last. */
  draft?: string;
  /** How many have been shown. */
  hints: number;
}

export type Scheme = 'light' | 'dark';

/** The code is worth having even if the rest cannot be read. */
export const stateFrom = (stored: PageState): PageState | undefined =>
  attempt(() => readState(stored)) ?? attempt(() => readState({ code: { source: stored.code.source } }));

export function draftOf(id: string, storage = BROWSER): Draft | undefined {
  const { savedAt, state: stored } = storage.read(DRAFT + id) ?? {};
  const state = stateFrom(stored);
  return state && { id, savedAt: Number(savedAt) || 0, state };
}

/** The latest first. */
export const drafts = (): Draft[] =>
  BROWSER.keysAfter(DRAFT)
    .flatMap((id) => draftOf(id) ?? [])
    .sort((a, b) => b.savedAt - a.savedAt);

export const saveDraft = ({ id, ...draft }: Draft, storage = BROWSER): boolean => storage.write(DRAFT + id, draft);

export const deleteDraft = (id: string, storage = BROWSER): void => storage.remove(DRAFT + id);

export function progressOf(exercise: string): Progress {
  const { isSolved, draft, hints } = BROWSER.read(`progress.${exercise}`) ?? {};
  return { isSolved: isSolved === true, draft, hints: Number(hints) || 0 };
}

export const saveProgress = (exercise: string, changes: Partial<Progress>): boolean =>
  BROWSER.write(`progress.${exercise}`, { ...progressOf(exercise), ...changes });

/** What a teacher has typed into the form, by field. `exercise` is the one being revised. */
export const formEditsOf = (exercise = 'new'): Record<string, unknown> => ({ ...BROWSER.read(`form.${exercise}`) });

export const saveFormEdits = (edits: Record<string, unknown>, exercise = 'new'): boolean =>
  BROWSER.write(`form.${exercise}`, edits);

export const savedScheme = (): Scheme | undefined =>
  (['light', 'dark'] as const).find((each) => each === BROWSER.read('scheme'));

export const saveScheme = (scheme: Scheme): boolean => BROWSER.write('scheme', scheme);
