import { button, byId, element, fill } from './dom.ts';

/** An empty message takes the notice away. */
export function notify(message: string): void {
  byId('notice').hidden = message === '';
  fill(
    byId('notice'),
    element('span', {}, message),
    button('Dismiss', () => notify('')),
  );
}
