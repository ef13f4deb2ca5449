/** Makes the calls that are too long for the heap, where they can be made and are worth their time. */
import { copyCase } from '../contracts/case.ts';
import { INVALID } from '../harness/kinds.ts';
import { obstacleToPatterns } from '../harness/patterned/obstacle.ts';
import { BLOCK_WRAP } from './long-calls.ts';
import type { Runner } from './runner.ts';
import type { Shape, Stretch } from './shape.ts';

/** In instructions. A routine that cuts its size short returns well within this. */
const GLANCE = 50_000;
/** The same call is first made this many times shorter. If that fails, the long one would show nothing new. */
const REHEARSAL = 128;

/** False if the call was left out since a shorter one like it fails. */
export function runLong(runner: Runner, shape: Shape, stretch: Stretch): boolean {
  const { harness, drawer } = runner;
  const drawAt = (size: number) => drawer.draw(Object.assign(shape, { stretch: { ...stretch, size } }));
  const call = drawAt(stretch.size);
  const isSlow = () => !harness.prepare(copyCase(call)) && harness.expectation.invalidity.why === 'long';
  const obstacle =
    obstacleToPatterns(harness) ?? (isSlow() ? "the contract's reference takes one unit at a time" : undefined);
  if (obstacle !== undefined) {
    harness.remarks.note(`No buffer was much over 16 MiB, since ${obstacle}.`);
    if (stretch.size === BLOCK_WRAP.patterned) runner.judge(drawAt(BLOCK_WRAP.inHeap));
  } else if (stretch.isGlance) {
    // A pass is not counted: it says little of a call this long.
    if (harness.prepare(call) && harness.run(GLANCE) !== 'budget' && harness.call(call) !== 0) runner.judge(call);
  } else if ((harness.call(drawAt(stretch.size / REHEARSAL)) & ~INVALID) !== 0) {
    runner.judge(drawAt(stretch.size / REHEARSAL));
    return false;
  } else runner.judge(call);
  return true;
}
