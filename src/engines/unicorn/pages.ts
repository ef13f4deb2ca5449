import type { Program } from '../../objects/program.ts';
import type { Heap } from '../heap.ts';
import type { Mapping } from '../machine.ts';
import type { Cpu } from './cpu.ts';

function includes(mappings: readonly Mapping[], { address, size, offset }: Mapping): boolean {
  for (const each of mappings)
    if (each.address === address && each.size === size && each.offset === offset) return true;
  return false;
}

/** Unicorn's page tables, laid over the heap. */
export class Pages {
  private readonly cpu: Cpu;
  private readonly heap: Heap;
  private readonly imageStart: number;
  private readonly imageEnd: number;
  private readonly mapped: Mapping[] = [];
  private readonly saved: { address: number; offset: number; value: number }[] = [];

  constructor(cpu: Cpu, heap: Heap, program: Program) {
    this.cpu = cpu;
    this.heap = heap;
    this.imageStart = program.base;
    this.imageEnd = program.base + program.image.length;
  }

  /** A change costs Unicorn more than a whole call does, so what is there already stays. */
  update(wanted: readonly Mapping[]): void {
    const { cpu, mapped } = this;
    for (let index = mapped.length - 1; index >= 0; index--) {
      if (!includes(wanted, mapped[index])) cpu.unmap(mapped.splice(index, 1)[0]);
    }
    if (mapped.length === wanted.length) return;
    for (const mapping of wanted) {
      if (mapping.size === 0 || includes(mapped, mapping)) continue;
      cpu.map(mapping, this.inImage(mapping.address) ? 'code' : 'data');
      mapped.push({ ...mapping });
    }
  }

  /** The heap offset of a mapped byte. */
  offsetOf(address: number): number | undefined {
    const found = this.mapped.find((each) => address >= each.address && address < each.address + each.size);
    return found && found.offset + (address - found.address);
  }

  /** A hook cannot prevent a store, so one that must not happen is undone by `restore`. */
  save(start: number, size: number): void {
    for (let index = 0; index < size; index++) {
      const address = start + index;
      const offset = this.offsetOf(address);
      if (offset !== undefined) this.saved.push({ address, offset, value: this.heap.bytes[offset] });
    }
  }

  restore(): void {
    for (let byte = this.saved.pop(); byte; byte = this.saved.pop()) {
      this.heap.bytes[byte.offset] = byte.value;
      if (this.inImage(byte.address)) this.cpu.forgetCode(byte.address, byte.address + 1);
    }
  }

  private inImage(address: number): boolean {
    return address >= this.imageStart && address < this.imageEnd;
  }
}
