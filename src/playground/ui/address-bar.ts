import { InputError } from '../../errors.ts';
import type { Visit } from '../keeping/tab.ts';
import { decodeLink, encodeLink } from '../link.ts';
import type { PageState } from '../state.ts';
import { byId } from './dom.ts';
import { notify } from './notice.ts';

/** Browsers limit how often a page may rewrite its address. */
const WRITE_DELAY_MS = 400;
const COPIED_MS = 2000;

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

/** Copies the state to the URL's fragment, which is sent to no server. */
export class AddressBar {
  private readonly current: () => PageState;
  private timer: ReturnType<typeof setTimeout> | undefined;
  /** A link takes a moment to make, and must not land on an entry or a state that has come up meanwhile. */
  private turn = 0;

  constructor(current: () => PageState) {
    this.current = current;
    byId('share').addEventListener('click', () => this.share());
  }

  async read(): Promise<Visit | undefined> {
    clearTimeout(this.timer);
    this.turn++;
    try {
      return location.hash.length > 1 ? { state: await decodeLink(location.hash.slice(1)) } : undefined;
    } catch (error) {
      notify(`That link cannot be opened: ${reasonFor(error)}.`);
      return undefined;
    }
  }

  writeSoon(): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.write(), WRITE_DELAY_MS);
  }

  /** If the state fits no link, the address has none, rather than one to an older state. */
  async write(): ReturnType<typeof linkTo> {
    clearTimeout(this.timer);
    const turn = ++this.turn;
    const made = await linkTo(this.current());
    // An entry with no id is a link that has just come up, and is still to be read.
    if (turn === this.turn && history.state)
      history.replaceState(history.state, '', 'link' in made ? made.link : plainAddress());
    return made;
  }

  private async share(): Promise<void> {
    const made = await this.write();
    if ('reason' in made) return notify(`This page cannot be made into a link: ${made.reason}.`);
    if (!(await copy(made.link))) return notify('The browser did not allow copying. The link is in the address bar.');
    byId('share').textContent = 'Copied';
    setTimeout(() => {
      byId('share').textContent = 'Copy link';
    }, COPIED_MS);
  }
}
