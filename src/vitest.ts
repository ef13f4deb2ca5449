/** Importing this adds the matcher `toPassFencepost` to vitest. */
import { expect } from 'vitest';
import { type CheckOptions, check, type Target } from './index.ts';

declare module 'vitest' {
  // Vitest 4 and 5 give this different type parameters. A declaration with none merges with both.
  interface Matchers {
    /** Sweeps the routine, and fails with the full report unless it passes. Await it. */
    toPassFencepost(options?: CheckOptions): Promise<void>;
  }
}

expect.extend({
  async toPassFencepost(target: Target, options?: CheckOptions) {
    const { verdict, text } = await check(target, options);
    // An inconclusive check satisfies neither the matcher nor its negation.
    const pass = verdict === 'inconclusive' ? this.isNot : verdict === 'pass';
    return { pass, message: () => `expected the routine to ${this.isNot ? 'fail' : 'pass'}\n\n${text}` };
  },
});
