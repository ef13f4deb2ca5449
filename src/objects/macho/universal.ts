import type { Bits } from '../../x86/registers.ts';
import { BinaryFile } from '../binary-file.ts';
import { CpuType, cpuName } from './file.ts';

const HASWELL = 8;
/** A Java class has the same first bytes, and then a version from 45 up. */
const MOST_SLICES = 44;

/** x86's names in the order of preference. */
const NAMES = ['x86_64', 'x86_64h', 'i386'];

function nameOf(cpu: number, subtype: number): string {
  if (cpu === CpuType.x86_64) return subtype === HASWELL ? 'x86_64h' : 'x86_64';
  return cpu === CpuType.i386 ? 'i386' : cpuName(cpu);
}

/** The x86 part of a universal file: the one in the given mode, and else the 64-bit one. */
export function chooseSlice(bytes: Uint8Array, name: string, bits?: Bits): { bytes: Uint8Array; notes: string[] } {
  const file: BinaryFile = new BinaryFile(bytes, name, 'universal');
  const width = bytes[3] === 0xbf ? 8 : 4;
  const count = file.bigEndian(4, 4);
  if (count > MOST_SLICES) file.refuse('this is a Java class, not x86 code');
  const slices = file.table(8, count, 8 + 3 * width).map((at) => ({
    name: nameOf(file.bigEndian(at, 4), file.bigEndian(at + 5, 3)),
    bytes: file.slice(file.bigEndian(at + 8, width), file.bigEndian(at + 8 + width, width)),
  }));
  const order = bits === 32 ? NAMES.toReversed() : NAMES;
  const [chosen, ...others] = order.flatMap((each) => slices.filter((slice) => slice.name === each));
  if (!chosen)
    file.refuse(`this is code for ${slices.map((each) => each.name).join(' and ') || 'no processor'}, not x86`);
  const notes = others.map(
    (other) =>
      `This is the ${chosen.name} part of a universal file; to check the ${other.name} part, take it out with lipo -thin.`,
  );
  return { bytes: chosen.bytes, notes };
}
