/**
 * One rule: the tab holds the current state, and a reload or Back finds it there. The address and the drafts are copies
 * made from it. They are read only when the user opens one, and then that opens just as it is.
 */
import { findExample } from '../catalogue.ts';
import { type Example, FIRST_EXAMPLE, stateOf } from '../examples.ts';
import { CONTENTS, exerciseId, type PageState } from '../state.ts';
import { AddressBar } from '../ui/address-bar.ts';
import { notify } from '../ui/notice.ts';
import { newId } from './storage.ts';
import { type Draft, deleteDraft, draftOf, drafts, saveDraft, stateFrom } from './store.ts';
import { forgetDraft, saveVisit, type Visit, visitAt, visitTo } from './tab.ts';

const NOT_KEPT =
  'This browser is not keeping your code: its storage is full or switched off. Copy the code or its link.';

const exerciseIn = ({ exercise }: PageState): string | undefined => exercise && exerciseId(exercise);

/** Equal for two states with one text, under the same settings, for the same exercise. */
const workIn = (state: PageState): string => JSON.stringify([stateFrom(state)?.code, exerciseIn(state)]);

/** The latest draft of the state's exercise, under the state's own goal. */
export function latestAttempt(state: PageState): Visit | undefined {
  const draft = drafts().find((each) => exerciseIn(each.state) === exerciseIn(state));
  return draft && { state: { ...draft.state, lesson: undefined, exercise: state.exercise }, draft };
}

function firstVisit(): Visit {
  const [latest] = drafts();
  return latest ? visitTo(latest) : { state: { ...stateOf(findExample(FIRST_EXAMPLE) as Example), lesson: CONTENTS } };
}

/** An id under which a state overwrites nothing else. */
const freeIdFor = (state: PageState): string =>
  drafts().find((each) => workIn(each.state) === workIn(state))?.id ?? newId();

export class Session implements Visit {
  state: PageState = { code: { source: '' } };
  /** As this tab last read or wrote it. */
  draft: Draft | undefined;
  private entry = newId();
  private readonly address = new AddressBar(() => this.state);

  /** `onDrafts` is told when another tab has changed them. */
  constructor(onDrafts: () => void) {
    addEventListener('storage', () => {
      this.leaveSharedDraft();
      onDrafts();
    });
  }

  /** Takes up whatever the browser has gone to. False if it has meanwhile gone elsewhere. */
  async followAddress(): Promise<boolean> {
    const entry: string = history.state?.entry ?? newId();
    history.replaceState({ entry }, '');
    notify('');
    const visit = visitAt(entry) ?? (await this.address.read()) ?? firstVisit();
    if (history.state?.entry !== entry) return false;
    this.take(entry, visit);
    return true;
  }

  /** A new entry in the history, so that Back returns to what was there. */
  visit(visit: Visit): void {
    const entry = newId();
    history.pushState({ entry }, '');
    this.take(entry, visit);
  }

  /** The first edit of a text starts a draft, and so does a text that takes the place of the whole. */
  change(changes: Partial<PageState>, isNewText = false): void {
    const earlier = this.state;
    this.state = { ...earlier, ...changes };
    const { code, call } = this.state;
    if (isNewText) this.draft = undefined;
    const isChanged = this.draft
      ? JSON.stringify([code, call]) !== JSON.stringify([earlier.code, earlier.call])
      : code.source !== earlier.code.source && code.source.trim() !== '';
    if (isChanged) {
      this.leaveSharedDraft();
      const state = { ...this.state, step: undefined };
      this.store({ id: this.draft?.id ?? freeIdFor(state), savedAt: Date.now(), state });
    }
    saveVisit(this.entry, this);
    this.address.writeSoon();
  }

  deleteDraft(): void {
    if (this.draft) for (const remove of [deleteDraft, forgetDraft]) remove(this.draft.id);
    this.visit(firstVisit());
  }

  private take(entry: string, { state, draft }: Visit): void {
    [this.entry, this.state, this.draft] = [entry, state, draft];
    this.leaveSharedDraft();
    saveVisit(entry, this);
    this.address.write();
  }

  /** If another tab has edited this one's draft, both versions are kept. */
  private leaveSharedDraft(): void {
    const { draft } = this;
    const stored = draft && draftOf(draft.id);
    if (!draft || !stored || workIn(stored.state) === workIn(draft.state)) return;
    this.store({ ...draft, id: freeIdFor(draft.state) });
    saveVisit(this.entry, this);
  }

  private store(draft: Draft): void {
    if (saveDraft(draft)) this.draft = draft;
    else notify(NOT_KEPT);
  }
}
