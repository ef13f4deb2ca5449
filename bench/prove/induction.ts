/**
 * `npm run bench:induction -- [--only PATTERN]` tries induction past length 64 on the catalogue and on glibc, with the
 * work that `prove` allows by default, and lists the routines that it does not prove.
 */
import { parseArgs } from 'node:util';
import { USUAL_WORK } from '../../src/prove/every-length.ts';
import { induce, obstacleToInduction } from '../../src/prove/induction/induction.ts';
import { placeOf, subjectsLike, tableOf } from './subjects.ts';

const { values } = parseArgs({ options: { only: { type: 'string', default: '' } } });
const options = { shortest: 65, isSketch: false, mostWork: USUAL_WORK, timeoutMs: Infinity, index: 0, threads: 1 };

const subjects = (await subjectsLike(values.only)).filter((each) => !obstacleToInduction(each));
const unproved = subjects.filter((subject) => {
  const start = process.cpuUsage();
  const [halt] = induce(subject, options).halts;
  const seconds = (process.cpuUsage(start).user / 1e6).toFixed(1);
  console.error([subject.routine.symbol, subject.abi.bits, seconds, halt?.reason ?? 'proved'].join('\t'));
  return halt;
});
console.log(`${subjects.length - unproved.length} of ${subjects.length} are proved. These are not:\n`);
console.log(tableOf(unproved.map((subject) => ({ subject, text: placeOf(subject).variant }))));
