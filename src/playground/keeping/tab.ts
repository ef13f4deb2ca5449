/** The state of each entry in this tab's history. The history holds only ids, since browsers limit writes to it. */
import type { PageState } from '../state.ts';
import { TAB } from './storage.ts';
import { type Draft, deleteDraft, draftOf, saveDraft, stateFrom } from './store.ts';

/** A state, and the draft that its code goes to. Without one, the code is an example's or a link's. */
export interface Visit {
  state: PageState;
  draft?: Draft;
}

export const visitTo = (draft: Draft): Visit => ({ state: draft.state, draft });

/** Entries that share a draft share its code, so Back never undoes an edit. */
export function visitAt(entry: string): Visit | undefined {
  const kept = TAB.read(`entry.${entry}`);
  const state = stateFrom(kept?.state);
  const draft = state && kept.draft ? draftOf(kept.draft, TAB) : undefined;
  if (!state || !draft) return state && { state };
  const { code, call } = draft.state;
  return { state: { ...state, code, call, step: code.source === state.code.source ? state.step : undefined }, draft };
}

export function saveVisit(entry: string, { state, draft }: Visit): void {
  const save = (): boolean =>
    (!draft || saveDraft(draft, TAB)) && TAB.write(`entry.${entry}`, { state, draft: draft?.id });
  if (save()) return;
  // An entry that has lost its state opens from its link, which is better than a stale one.
  for (const key of TAB.keysAfter('')) TAB.remove(key);
  save();
}

export const forgetDraft = (id: string): void => deleteDraft(id, TAB);
