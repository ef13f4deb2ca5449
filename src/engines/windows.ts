import { STATE } from './state.ts';
import { type Bytecode, i32 } from './wasm/binary/code.ts';

/**
 * A window is a range of addresses that the bus has allowed in advance, so that translated code can check an
 * access inline. Each 64 MiB of the low 32 address bits has one window for reads and one for writes. They are a
 * cache: an access outside them goes to the bus, and with all of them closed the bus sees every access.
 */
export const WINDOW = { low: 0, high: 8, delta: 16, read: 0, write: 32, pairSizeLog: 6, spanLog: 26 } as const;

/** Slots are centred on multiples of their span, so a buffer that straddles 2^31 or 2^32 stays in one. */
const WINDOW_BIAS = 1 << (WINDOW.spanLog - 1);

/** The heap offset of the pair of windows that serves an address. */
export function windowPair(address: number): number {
  return STATE.windows + ((((address | 0) + WINDOW_BIAS) >>> WINDOW.spanLog) << WINDOW.pairSizeLog);
}

/** The same in WebAssembly, but counted from the first pair. */
export const pairDistance = (address: Bytecode): Bytecode =>
  i32.shl(
    i32.shr_u(i32.add(i32.wrap(address), i32.const(WINDOW_BIAS)), i32.const(WINDOW.spanLog)),
    i32.const(WINDOW.pairSizeLog),
  );
