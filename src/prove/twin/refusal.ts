import { countsOf } from '../../contracts/declared/conditions.ts';
import { withHarness } from '../../harness/harness.ts';
import type { Subject } from '../../harness/subject.ts';
import { integerNamed } from '../../signature/integers.ts';

/** With no count in its signature, every call has length 0. */
export const hasOnlyFixedSizes = ({ routine: { twin } }: Subject): boolean =>
  twin !== undefined && countsOf(twin.declaration).length === 0;

/** Why no proof against its twin is tried, if none is. */
export function refusalOfTwin(subject: Subject): string | undefined {
  const { contract, abi } = subject;
  const types = [contract.returns, ...contract.parameters.map(({ type }) => type)];
  if (types.some((type) => (integerNamed(type)?.bits ?? 0) > abi.bits))
    return 'a proof of 32-bit code cannot pass or return a 64-bit integer; use fencepost check';
  if (contract.overlap) return 'a proof against a twin cannot cover two buffers at one address; use fencepost check';
  if (withHarness(subject, ({ twin }) => twin?.harness.fence.statics.isSetUpLazily))
    return 'its twin stores to static data, so one call may depend on another, and a proof covers only one';
  return undefined;
}
