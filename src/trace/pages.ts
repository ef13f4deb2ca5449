import { type BufferView, TOUCHED } from '../harness/observe.ts';
import { happened, type StepAccess } from './recording.ts';

/** The buffers' pages part of the way through a call. */
export class Pages {
  /** `after` and `touched` tell of the accesses applied so far. */
  readonly views: BufferView[];

  constructor(buffers: readonly BufferView[]) {
    this.views = buffers.map((view) => ({
      ...view,
      after: view.before.slice(),
      touched: new Uint8Array(view.touched.length),
    }));
  }

  read(address: number, size: number): Uint8Array | undefined {
    const view = this.views.find(({ low, high }) => address >= low && address + size <= high);
    return view?.after.slice(address - view.low, address - view.low + size);
  }

  apply(access: StepAccess): void {
    if (!happened(access)) return;
    const { address, size, write, bytes } = access;
    for (const { low, high, after, touched } of this.views) {
      for (let at = Math.max(address, low); at < Math.min(address + size, high); at++) {
        touched[at - low] |= write ? TOUCHED.written : TOUCHED.read;
        if (write && bytes) after[at - low] = bytes[at - address];
      }
    }
  }
}
