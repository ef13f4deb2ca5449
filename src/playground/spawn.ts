import url from './worker/main.ts?worker&url';

interface TrustedTypes {
  createPolicy(name: string, rules: { createScriptURL(): string }): { createScriptURL(input: string): string };
}

/** The one script address that the Content-Security-Policy lets the page make. */
const trusted = (globalThis as { trustedTypes?: TrustedTypes }).trustedTypes
  ?.createPolicy('worker', { createScriptURL: () => url })
  .createScriptURL(url);

export const spawnWorker = (): Worker => new Worker(trusted ?? url, { type: 'module' });
