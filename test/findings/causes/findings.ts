import { check } from '../../../src/index.ts';

/** The shrunk finding of a kind, from the cheapest sweep that has one. */
export async function findingOfKind(target, kind, options = {}) {
  for (const depth of ['quick', 'normal'] as const) {
    const { findings } = (await check(target, { ...options, depth, jobs: 1 })).results[0];
    const finding = findings.find((each) => each.kind === kind);
    if (finding) return finding;
  }
  throw new Error(`${target} has no ${kind}`);
}
