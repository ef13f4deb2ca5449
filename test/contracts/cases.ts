import { heapFor, Layout } from '../../src/harness/memory/layout.ts';
import { Expectation } from '../../src/harness/reference/expectation.ts';
import { calleeOf } from '../../src/harness/subject.ts';
import { Drawer } from '../../src/sweep/plan/draw.ts';
import { planFor, walkChunk } from '../../src/sweep/plan/plan.ts';
import { ABIS } from '../../src/x86/conventions.ts';

const NO_CONSTANTS = { sizes: [], bounds: [], values: [] };

/** Lays out each case of a quick sweep and runs the reference on it, with no routine. Gives the share that were valid. */
export function eachValidCase(contract, visit): number {
  const callee = calleeOf(contract, ABIS.sysv64);
  const heap = heapFor(callee);
  const layout = new Layout(callee, heap);
  const expectation = new Expectation(callee, layout);
  const drawer = new Drawer(callee, 7, NO_CONSTANTS);
  let [valid, all] = [0, 0];
  for (const chunk of planFor(callee, NO_CONSTANTS, 'quick', 7)) {
    walkChunk(callee, chunk, (shape) => {
      const call = drawer.draw(shape);
      all++;
      if (!expectation.form(call)) return true;
      valid++;
      visit({ callee, heap, layout, regions: layout.regions, call, result: expectation.result });
      return true;
    });
  }
  heap.release();
  return valid / all;
}
