import { seekFarFaults } from '../prove/induction/far-faults.ts';
import { checkSubject, type SweepReport } from '../sweep/conclude.ts';
import { ThisThread } from '../threads/threads.ts';

/** The sweep, and then the long calls that reasoning about the loops picks, as `fencepost check` makes them. */
export async function checkFully(...[subject, options]: Parameters<typeof checkSubject>): Promise<SweepReport> {
  const report = checkSubject(subject, options);
  const far = report.verdict === 'pass' ? (await seekFarFaults(subject, new ThisThread()))?.() : undefined;
  if (!far) return report;
  return {
    ...report,
    ...far,
    verdict: far.findings.length > 0 ? 'fail' : far.doubts.length > 0 ? 'inconclusive' : 'pass',
  };
}
