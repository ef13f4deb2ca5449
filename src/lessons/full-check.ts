import { seekFarFaults } from '../prove/induction/far-faults.ts';
import { checkSubject, type SweepReport, withFarFaults } from '../sweep/conclude.ts';
import { ThisThread } from '../threads/threads.ts';

/** The sweep, and then the long calls that reasoning about the loops picks, as `fencepost check` makes them. */
export async function checkFully(...[subject, options]: Parameters<typeof checkSubject>): Promise<SweepReport> {
  const report = checkSubject(subject, options);
  return report.verdict === 'pass' ? withFarFaults(report, await seekFarFaults(subject, new ThisThread())) : report;
}
