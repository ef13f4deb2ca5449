import { PAGE } from '../../x86/image.ts';
import { RSP } from '../../x86/registers.ts';
import type { Heap } from '../heap.ts';
import { type Bus, REFUSED, type Stop } from '../machine.ts';
import { gprOffset, STATE } from '../state.ts';
import { WINDOW, windowPair } from '../windows.ts';
import type { ExpectedAccess } from './accesses.ts';
import type { Cpu } from './cpu.ts';

/**
 * Turns what Unicorn's memory hooks report into whole accesses, and puts those to the bus. A hook names no
 * instruction and sees at most 8 bytes, so the pieces are matched, in order, with the accesses of the current block.
 */
export class Watcher {
  /** The access that the last piece belongs to. */
  current: ExpectedAccess | undefined;
  /** How many repeats of string instructions it has seen. */
  repeats = 0;
  private readonly cpu: Cpu;
  private readonly heap: Heap;
  private readonly bus: Bus;
  private expected: readonly ExpectedAccess[] = [];
  private position = 0;
  /** The bytes of the current access that have yet to be reported. */
  private next = 0;
  private end = 0;
  /** Unicorn 2.0 reports a load across pages, and then again as two aligned loads. */
  private readonly hasEchoes: boolean;
  private echoes = 0;

  constructor(cpu: Cpu, heap: Heap, bus: Bus, minorVersion: number) {
    this.hasEchoes = minorVersion === 0;
    this.cpu = cpu;
    this.heap = heap;
    this.bus = bus;
  }

  expect(accesses: readonly ExpectedAccess[]): void {
    this.expected = accesses;
    this.current = undefined;
    this.position = this.next = this.end = this.echoes = 0;
  }

  /** An expected access that Unicorn has not made in full. Once a block is over, there should be none. */
  get missing(): ExpectedAccess | undefined {
    if (this.next !== this.end) return this.current;
    const access = this.position < this.expected.length ? this.expected[this.position] : undefined;
    return access?.startsRepeat ? undefined : access;
  }

  /** Returns the reason to stop, if there is one. */
  see(address: number, size: number, write: boolean): Stop | undefined {
    if (this.echoes > 0) {
      this.echoes--;
      return undefined;
    }
    if (this.hasEchoes && !write && (address & (PAGE - 1)) + size > PAGE) this.echoes = 2;
    if (this.next !== this.end) {
      const follows = address === this.next;
      this.next += size;
      return follows && this.next <= this.end ? undefined : 'unsupported';
    }
    if (this.position === this.expected.length) return 'unsupported';
    const access = this.expected[this.position++];
    this.current = access;
    this.next = address + size;
    this.end = address + access.size;
    if (access.write !== write || size > access.size) return 'unsupported';
    if (access.aligned && address % access.size !== 0) return 'misaligned';
    if (access.startsRepeat) this.repeats++;
    return this.inWindow(address, access) || this.ask(address, access) ? undefined : 'refused';
  }

  /** The stack's windows follow the stack pointer, which only the bus is told of. */
  private inWindow(address: number, { size, write }: ExpectedAccess): boolean {
    const { heap } = this;
    const pair = windowPair(address);
    const window = pair + (write ? WINDOW.write : WINDOW.read);
    return (
      pair !== heap.words[STATE.stackWindows >> 2] &&
      address >= heap.getNumber(window + WINDOW.low) &&
      address + size <= heap.getNumber(window + WINDOW.high)
    );
  }

  private ask(address: number, { instruction, size, write, atStackTop }: ExpectedAccess): boolean {
    const { heap } = this;
    const rsp = gprOffset(RSP);
    if (atStackTop) heap.setNumber(rsp, address);
    else this.cpu.publishStackPointer();
    // A pop to memory raises the stack pointer first; Unicorn does so last.
    if (write && instruction.stackChange > 0) heap.setNumber(rsp, heap.getNumber(rsp) + instruction.stackChange);
    return this.bus.access(address, size, write, instruction.address) !== REFUSED;
  }
}
