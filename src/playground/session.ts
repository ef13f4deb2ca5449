import { findExample } from './catalogue.ts';
import { type Example, FIRST_EXAMPLE, stateOf } from './examples.ts';
import { assignmentOf } from './lessons.ts';
import { CONTENTS, exerciseId, type PageState } from './state.ts';
import { type Draft, deleteDraft, draftOf, drafts, newId, saveDraft } from './store.ts';
import { AddressBar, type Visit } from './ui/address-bar.ts';
import { notify } from './ui/notice.ts';

const NOT_KEPT =
  'This browser is not keeping your code: its storage is full or switched off. Copy the code or its link.';

export const visitTo = ({ id, state }: Draft): Visit => ({ state, draft: id });

const exerciseIn = ({ exercise }: PageState): string | undefined => exercise && exerciseId(exercise);

/** An exercise's starting code gives way to the latest attempt at it. Code that is a draft goes on as that draft. */
export function resumed(state: PageState): Visit {
  const { source } = state.code;
  const isStart = assignmentOf(state)?.code.source === source;
  const draft = drafts().find(
    (each) => exerciseIn(each.state) === exerciseIn(state) && (isStart || each.state.code.source === source),
  );
  if (!draft || !isStart) return { state, draft: draft?.id };
  return { state: { ...draft.state, lesson: state.lesson, exercise: state.exercise }, draft: draft.id };
}

/** The history lags behind the keyboard, and a draft does not. */
function withLatestCode({ state, draft: id }: Visit): Visit {
  const draft = id === undefined ? undefined : draftOf(id);
  if (!draft) return { state };
  const { code, call } = draft.state;
  return {
    state: code.source === state.code.source ? { ...state, code } : { ...state, code, call, step: undefined },
    draft: id,
  };
}

function firstVisit(): Visit {
  const [latest] = drafts();
  return latest ? visitTo(latest) : { state: { ...stateOf(findExample(FIRST_EXAMPLE) as Example), lesson: CONTENTS } };
}

/** The page's state, and its copies in the browser's history and storage. */
export class Session implements Visit {
  state: PageState = { code: { source: '' } };
  draft: string | undefined;
  /** The history names a draft before the first edit starts it, since a quick reload can find the entry as it was. */
  private nextDraft = newId();
  private readonly address = new AddressBar(() => ({ state: this.state, draft: this.draft ?? this.nextDraft }));

  /** Takes up whatever the browser has gone to. */
  async followAddress(): Promise<void> {
    const found = await this.address.read();
    this.take(
      found === undefined ? firstVisit() : 'visit' in found ? withLatestCode(found.visit) : resumed(found.linked),
    );
    this.address.save('replaceState');
  }

  /** A new entry in the history, so that Back returns to what was there. */
  visit(visit: Visit): void {
    this.address.save('replaceState');
    this.take(visit);
    this.address.save('pushState');
  }

  /** The first edit of a source starts a draft. From then on, each change to the code is stored at once. */
  change(changes: Partial<PageState>): void {
    const { draft: id, state: earlier } = this;
    const { source } = earlier.code;
    this.state = { ...earlier, ...changes };
    if (this.state.code.source !== source || (id !== undefined && changes.code)) {
      const { step: _, ...kept } = this.state;
      this.draft = saveDraft(kept, { id: id ?? this.nextDraft, source });
      if (this.draft === undefined) notify(NOT_KEPT);
    }
    if (this.draft === id) this.address.saveSoon();
    else this.address.save('replaceState');
  }

  deleteDraft(): void {
    if (this.draft !== undefined) deleteDraft(this.draft);
    this.draft = undefined;
    this.visit(firstVisit());
  }

  private take({ state, draft }: Visit): void {
    [this.state, this.draft, this.nextDraft] = [state, draft, newId()];
  }
}
