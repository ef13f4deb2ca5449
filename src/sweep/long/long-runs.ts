/** Makes the calls that are too long for the heap, where they can be made and are worth their time. */
import { hasMeaning } from '../../contracts/meaning/standard.ts';
import { INVALID } from '../../harness/kinds.ts';
import { obstacleToHugeCalls } from '../../harness/memory/huge.ts';
import type { Shape, Stretch } from '../plan/shape.ts';
import type { Runner } from '../running/runner.ts';
import { BLOCK_WRAP } from './long-calls.ts';

/** In instructions. A routine that cuts its size short returns well within this. */
const GLANCE = 50_000;
/** The same call is first made this many times shorter. If that fails, the long one would show nothing new. */
const REHEARSAL = 128;

const SLOW_REFERENCE =
  "Calls of much over 16 MiB were left out where the contract's reference takes one unit at a time.";

/** False if the call was left out since a shorter one like it fails. */
export function runLong(runner: Runner, shape: Shape, stretch: Stretch): boolean {
  const { harness, drawer } = runner;
  const drawAt = (size: number) => drawer.draw(Object.assign(shape, { stretch: { ...stretch, size } }));
  const call = drawAt(stretch.size);
  const obstacle = obstacleToHugeCalls(harness);
  const isValid = !obstacle && harness.prepare(call);
  const isSlow = !obstacle && !isValid && harness.expectation.invalidity.why === 'long';

  if (obstacle || isSlow) {
    harness.remarks.note(isSlow ? SLOW_REFERENCE : `No buffer was much over 16 MiB, since ${obstacle}.`);
    // A slow reference may take seconds over each call, so it is spared the two that show least.
    const isSpared = isSlow && (stretch.call === 'early' || stretch.call === 'everywhere');
    if (stretch.size === BLOCK_WRAP.huge && !isSpared) runner.judge(drawAt(BLOCK_WRAP.inHeap));
    return true;
  }
  if (!isValid) {
    if (stretch.size === BLOCK_WRAP.huge && !hasMeaning(harness.subject.contract))
      runner.judge(drawAt(BLOCK_WRAP.inHeap));
    return true;
  }
  if (stretch.isGlance) {
    // A pass is not counted, lest the report claim that calls this long were tried.
    if (harness.run(GLANCE) !== 'budget' && harness.call(call) !== 0) runner.judge(call);
    return true;
  }
  const rehearsal = drawAt(stretch.size / REHEARSAL);
  const goesOn = (harness.call(rehearsal) & ~INVALID) === 0;
  runner.judge(goesOn ? call : rehearsal);
  return goesOn;
}
