/** Makes the calls that are too long for the heap, where they can be made and are worth their time. */
import { INVALID } from '../harness/kinds.ts';
import { obstacleToPatterns } from '../harness/patterned/obstacle.ts';
import { BLOCK_WRAP } from './long-calls.ts';
import type { Runner } from './runner.ts';
import type { Shape, Stretch } from './shape.ts';

/** In instructions. A routine that cuts its size short returns well within this. */
const GLANCE = 50_000;
/** The same call is first made this many times shorter. If that fails, the long one would show nothing new. */
const REHEARSAL = 128;

const SLOW_REFERENCE = "the contract's reference takes one unit at a time";

/** False if the call was left out since a shorter one like it fails. */
export function runLong(runner: Runner, shape: Shape, stretch: Stretch): boolean {
  const { harness, drawer } = runner;
  const drawAt = (size: number) => drawer.draw(Object.assign(shape, { stretch: { ...stretch, size } }));
  const call = drawAt(stretch.size);
  let obstacle = obstacleToPatterns(harness);
  const isValid = !obstacle && harness.prepare(call);
  if (!obstacle && !isValid && harness.expectation.invalidity.why === 'long') obstacle = SLOW_REFERENCE;

  if (obstacle) {
    harness.remarks.note(`No buffer was much over 16 MiB, since ${obstacle}.`);
    // A slow reference may take seconds over each call, so it is spared the two that show least.
    const isSpared = obstacle === SLOW_REFERENCE && (stretch.call === 'early' || stretch.call === 'everywhere');
    if (stretch.size === BLOCK_WRAP.patterned && !isSpared) runner.judge(drawAt(BLOCK_WRAP.inHeap));
    return true;
  }
  if (!isValid) return true;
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
