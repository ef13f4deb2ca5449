import type { Random } from '../../random.ts';
import { TWO_32 } from '../../x86/image.ts';
import type { Bits } from '../../x86/registers.ts';
import type { Case } from '../case.ts';

function store({ scalars }: Case, index: number, high: number, low: number, bits: Bits): void {
  scalars[2 * index] = low | 0;
  scalars[2 * index + 1] = bits === 64 ? (high + Math.floor(low / TWO_32)) | 0 : 0;
}

/** Sets a scalar to 2^power + change, modulo the word. */
function setNearPower(call: Case, index: number, power: number, change: number, bits: Bits): void {
  if (power < 32) store(call, index, 0, 2 ** power + change, bits);
  else store(call, index, power < 64 ? 1 << (power - 32) : 0, change, bits);
}

/** Sets a scalar to a size that no object has or, in 64-bit mode, to one that needs more than 31 bits. */
export function drawHugeRoom(call: Case, index: number, random: Random, bits: Bits): void {
  const power = random.pick(bits === 64 ? [64, 63, 32, 31] : [32, 31]);
  const change = random.smallBelow(300);
  // Just below a power lies a limit such as RSIZE_MAX, which is the last size to be allowed.
  setNearPower(call, index, power, power === bits ? -1 - change : random.oneIn(3) ? -1 : change, bits);
}

/** Sets a scalar to the size of a very large object: in 64-bit mode, one that needs more than 31 bits. */
export function drawLargeRoom(call: Case, index: number, random: Random, bits: Bits): void {
  setNearPower(call, index, bits === 64 ? 31 + random.below(2) : 27, random.smallBelow(300), bits);
}

/** Sets a scalar to a limit far beyond any buffer, of a kind that overflows when added, scaled or cut short. */
export function drawHugeLimit(
  call: Case,
  index: number,
  random: Random,
  bits: Bits,
  unit: number,
  length: number,
): void {
  const change = random.oneIn(3)
    ? -random.smallBelow(300)
    : random.oneIn(2)
      ? random.below(length + 2)
      : random.smallBelow(300);
  const choice = random.below(8);
  if (choice < 3) setNearPower(call, index, bits, choice === 0 ? -1 : -1 - random.smallBelow(600), bits);
  else if (choice === 3) setNearPower(call, index, bits - 1, change, bits);
  else if (choice === 4) setNearPower(call, index, bits === 64 ? 31 + random.below(2) : 31, change, bits);
  else if (choice === 5) setNearPower(call, index, bits - (unit === 2 ? 1 : 2), change, bits);
  else if (choice === 6) setNearPower(call, index, 25 + random.below(bits - 25), change, bits);
  else {
    // The pointer plus this comes to about zero.
    const address = Math.max(random.pick(call.buffers).address, 1 << 16) / unit;
    const top = bits === 32 ? TWO_32 / unit - address + change : 0;
    if (bits === 64) store(call, index, unit === 1 ? 0 : TWO_32 / unit, change - address, bits);
    else store(call, index, 0, top > length + 1 ? top : TWO_32 - 1, bits);
  }
}
