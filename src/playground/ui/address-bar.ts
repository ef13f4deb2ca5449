import { InputError } from '../../errors.ts';
import { decodeLink, encodeLink } from '../link.ts';
import { readState } from '../read-state.ts';
import type { PageState } from '../state.ts';
import { byId } from './dom.ts';
import { notify } from './notice.ts';

/** Browsers limit how often a page may rewrite its address. */
const SAVE_DELAY_MS = 400;
const COPIED_MS = 2000;

/** An entry of the browser's history. */
export interface Visit {
  state: PageState;
  /** The draft that holds its code. In the history, there may be none of that id yet. */
  draft?: string;
}

function reasonFor(error: unknown): string {
  if (error instanceof InputError) return error.reason;
  throw error;
}

const plainAddress = (): string => location.href.replace(/#.*/s, '');

/** The whole address, or why the state fits none. */
export const linkTo = (state: PageState): Promise<{ link: string } | { reason: string }> =>
  encodeLink(state).then(
    (fragment) => ({ link: `${plainAddress()}#${fragment}` }),
    (error) => ({ reason: reasonFor(error) }),
  );

/** False if the browser does not allow it, as over plain HTTP. */
export async function copy(text: string): Promise<boolean> {
  try {
    await navigator.clipboard.writeText(text);
    return true;
  } catch {
    return false;
  }
}

/** Keeps the state in the history, which takes any size, and in the URL's fragment, which is sent to no server. */
export class AddressBar {
  private readonly current: () => Visit;
  private timer: ReturnType<typeof setTimeout> | undefined;
  /** A link takes a moment to make, and must not land on an entry that has come up meanwhile. */
  private turn = 0;

  constructor(current: () => Visit) {
    this.current = current;
    byId('share').addEventListener('click', () => this.share());
  }

  /** What the page last saved in this entry, or else what its link holds. */
  async read(): Promise<{ visit: Visit } | { linked: PageState } | undefined> {
    clearTimeout(this.timer);
    this.turn++;
    notify('');
    try {
      if (history.state) return { visit: { ...history.state, state: readState(history.state.state) } };
      return location.hash.length > 1 ? { linked: await decodeLink(location.hash.slice(1)) } : undefined;
    } catch (error) {
      notify(`That link cannot be opened: ${reasonFor(error)}.`);
      return undefined;
    }
  }

  saveSoon(): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.save('replaceState'), SAVE_DELAY_MS);
  }

  /** If the state fits no link, the address has none, rather than one to an older state. */
  async save(how: 'pushState' | 'replaceState'): ReturnType<typeof linkTo> {
    clearTimeout(this.timer);
    const [visit, turn] = [this.current(), ++this.turn];
    history[how](visit, '');
    const made = await linkTo(visit.state);
    if (turn === this.turn) history.replaceState(visit, '', 'link' in made ? made.link : plainAddress());
    return made;
  }

  private async share(): Promise<void> {
    const made = await this.save('replaceState');
    if ('reason' in made) return notify(`This page cannot be made into a link: ${made.reason}.`);
    if (!(await copy(made.link))) return notify('The browser did not allow copying. The link is in the address bar.');
    byId('share').textContent = 'Copied';
    setTimeout(() => {
      byId('share').textContent = 'Copy link';
    }, COPIED_MS);
  }
}
