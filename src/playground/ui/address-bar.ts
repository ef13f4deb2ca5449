import { InputError } from '../../errors.ts';
import { decodeLink, encodeLink } from '../link.ts';
import type { PageState } from '../state.ts';
import { button, byId, element, fill } from './dom.ts';

/** Browsers limit how often a page may rewrite its address. */
const SAVE_DELAY_MS = 400;
const COPIED_MS = 2000;

export function notify(message: string): void {
  byId('notice').hidden = message === '';
  fill(
    byId('notice'),
    element('span', {}, message),
    button('Dismiss', () => notify('')),
  );
}

function reasonFor(error: unknown): string {
  if (error instanceof InputError) return error.reason;
  throw error;
}

/** Keeps the state in the URL's fragment, which a browser sends to no server. */
export class AddressBar {
  private readonly current: () => PageState;
  private timer: ReturnType<typeof setTimeout> | undefined;
  private writing: Promise<unknown> = Promise.resolve();

  constructor(current: () => PageState) {
    this.current = current;
    byId('share').addEventListener('click', () => this.copy());
  }

  async read(): Promise<PageState | undefined> {
    clearTimeout(this.timer);
    notify('');
    try {
      return location.hash.length > 1 ? await decodeLink(location.hash.slice(1)) : undefined;
    } catch (error) {
      notify(`That link cannot be opened: ${reasonFor(error)}. Here is the first example instead.`);
      return undefined;
    }
  }

  saveSoon(): void {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.save('replaceState'), SAVE_DELAY_MS);
  }

  /** Gives the reason if the state fits no link. The address then has none, rather than one to an older state. */
  save(how: 'pushState' | 'replaceState'): Promise<string | undefined> {
    clearTimeout(this.timer);
    const state = this.current();
    const saved = this.writing.then(async () => {
      try {
        history[how](null, '', `#${await encodeLink(state)}`);
        return undefined;
      } catch (error) {
        history[how](null, '', location.pathname + location.search);
        return reasonFor(error);
      }
    });
    this.writing = saved.catch(() => {});
    return saved;
  }

  private async copy(): Promise<void> {
    const reason = await this.save('replaceState');
    if (reason) return notify(`This page cannot be made into a link: ${reason}.`);
    try {
      await navigator.clipboard.writeText(location.href);
    } catch {
      return notify('The browser did not allow copying. The link is in the address bar.');
    }
    byId('share').textContent = 'Copied';
    setTimeout(() => {
      byId('share').textContent = 'Copy link';
    }, COPIED_MS);
  }
}
