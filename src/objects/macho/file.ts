import type { Bits } from '../../x86/registers.ts';
import { BinaryFile } from '../binary-file.ts';

export const CpuType = { i386: 7, x86_64: 0x0100_0007 } as const;
export const Command = { segment: 1, symbols: 2, dynamicSymbols: 0xb, segment64: 0x19 } as const;

const OBJECT = 1;
const OTHER_CPUS: Record<number, string> = { 12: 'ARM', 18: 'PowerPC' };

export function cpuName(type: number): string {
  return OTHER_CPUS[type & 0xff_ffff] ?? `Mach-O processor ${type}`;
}

export interface SectionHeader {
  segment: string;
  name: string;
  /** In an object, sections lie one after another from 0, and their contents count on that. */
  address: number;
  size: number;
  offset: number;
  alignment: number;
  relocationsAt: number;
  relocationCount: number;
  /** The low byte of its flags, and the rest. */
  type: number;
  attributes: number;
  /** For a section of pointers, its first entry in the table of indirect symbols. */
  firstIndirect: number;
}

/** An x86 Mach-O object's headers. */
export class MachOFile extends BinaryFile {
  readonly bits: Bits;
  readonly wordSize: 4 | 8;
  /** Symbols and relocations count these from 1. */
  readonly headers: SectionHeader[];
  private readonly commands: { type: number; at: number }[] = [];

  constructor(bytes: Uint8Array, name: string) {
    super(bytes, name, 'Mach-O');
    const cpu = this.unsigned(4, 4);
    if (cpu !== CpuType.i386 && cpu !== CpuType.x86_64) this.refuse(`this is code for ${cpuName(cpu)}, not x86`);
    [this.bits, this.wordSize] = cpu === CpuType.i386 ? [32, 4] : [64, 8];
    if (this.unsigned(12, 4) !== OBJECT) {
      this.refuse('this Mach-O file is already linked; give its objects or a static archive');
    }
    for (let left = this.unsigned(16, 4), at = 24 + this.wordSize; left > 0; left--) {
      const size = this.unsigned(at + 4, 4);
      if (size < 8) this.malformed('a load command is too short');
      this.commands.push({ type: this.unsigned(at, 4), at });
      at += size;
    }
    const segment = this.bits === 64 ? Command.segment64 : Command.segment;
    this.headers = this.commands.flatMap(({ type, at }) => (type === segment ? this.readSegment(at) : []));
  }

  /** The offset of the load command of this type. */
  command(type: number): number | undefined {
    return this.commands.find((each) => each.type === type)?.at;
  }

  private readSegment(segment: number): SectionHeader[] {
    const word = this.wordSize;
    const count = this.unsigned(segment + 32 + 4 * word, 4);
    return this.table(segment + 40 + 4 * word, count, 56 + 3 * word).map((at) => {
      const field = (index: number) => this.unsigned(at + 32 + 2 * word + 4 * index, 4);
      return {
        name: this.paddedString(at, 16),
        segment: this.paddedString(at + 16, 16),
        address: this.unsigned(at + 32, word),
        size: this.unsigned(at + 32 + word, word),
        offset: field(0),
        alignment: 2 ** field(1),
        relocationsAt: field(2),
        relocationCount: field(3),
        type: field(4) & 0xff,
        attributes: field(4) & ~0xff,
        firstIndirect: field(5),
      };
    });
  }
}
