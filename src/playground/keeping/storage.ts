/** Users rely on what the browser keeps as on files: a change of meaning needs a new prefix. */
const PREFIX = 'fencepost.v1.';

/** Undefined if the browser refuses its storage, or what is there is not what this page wrote. */
export function attempt<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

/** JSON values by key. Each thing has a key of its own, so that two tabs do not overwrite each other's. */
const storageOf = (area: 'localStorage' | 'sessionStorage') => ({
  read: (key: string) => attempt(() => JSON.parse(globalThis[area].getItem(PREFIX + key) ?? '')),

  /** False if the storage is refused or full. */
  write: (key: string, value: unknown): boolean =>
    attempt(() => {
      globalThis[area].setItem(PREFIX + key, JSON.stringify(value));
      return true;
    }) ?? false,

  remove: (key: string): void => attempt(() => globalThis[area].removeItem(PREFIX + key)),

  /** The rest of each key that starts so. */
  keysAfter: (start: string): string[] =>
    (attempt(() => Object.keys(globalThis[area])) ?? [])
      .filter((key) => key.startsWith(PREFIX + start))
      .map((key) => key.slice((PREFIX + start).length)),
});

/** Shared by all tabs, and kept between visits. */
export const BROWSER = storageOf('localStorage');
/** One tab's own, kept through a reload. */
export const TAB = storageOf('sessionStorage');

/** Not crypto.randomUUID, which a page served over plain HTTP lacks. */
export const newId = (): string => crypto.getRandomValues(new BigUint64Array(1))[0].toString(36);
