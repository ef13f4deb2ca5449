/**
 * `npm run bench:prove -- [--seconds CPU --to LENGTH --only PATTERN]` proves each routine of the catalogue and of glibc a
 * length at a time, on one thread, and lists those that fall short of LENGTH.
 */
import { parseArgs } from 'node:util';
import { attempt, solver } from './attempt.ts';
import { placeOf, subjectsLike, tableOf } from './subjects.ts';

const text = (fallback: string | number) => ({ type: 'string', default: `${fallback}` }) as const;
const { values } = parseArgs({ options: { seconds: text(60), to: text(128), only: text('') } });

const short = [];
for (const subject of await subjectsLike(values.only)) {
  const { proved, ending, reason = '', seconds } = await attempt(subject, Number(values.to), Number(values.seconds));
  console.error([subject.routine.symbol, subject.abi.bits, proved, ending, seconds.toFixed(1), reason].join('\t'));
  const extent = `${proved < 0 ? 'none' : proved}${reason ? ` (${ending})` : ''}`;
  if (ending !== 'proved') short.push({ subject, text: `${placeOf(subject).variant} ${extent}` });
}
await solver.close();
console.log(tableOf(short));
