import { PAGE } from '../../x86/image.ts';
import { ALL_FLAGS, type Bits, FIXED_FLAGS, MXCSR, RSP, THREAD_BASE } from '../../x86/registers.ts';
import type { Heap } from '../heap.ts';
import type { Mapping } from '../machine.ts';
import { gprOffset, STATE, vectorOffset } from '../state.ts';
import type { Library, Listener } from './library.ts';

/** Numbers from unicorn.h and x86.h. */
const ARCH_X86 = 4;
const MODE = { 32: 1 << 2, 64: 1 << 3 };
const CONTROL = { cpuModel: 7, forgetCode: 9, tlbType: 12 };
const HASWELL = 19;
const VIRTUAL_TLB = 1;
const PROTECTION = { data: 3, code: 7 };
const REGISTER = {
  flags: 25,
  xmm0: 122,
  fsBase: 250,
  gsBase: 251,
  gs: 33,
  ss: 49,
  gdtr: 243,
  fpcw: 246,
  fptag: 247,
  mxcsr: 249,
};
const IP = { 32: 26, 64: 41 };
const GPRS = {
  32: [19, 22, 24, 21, 30, 20, 29, 23],
  64: [35, 38, 40, 37, 44, 36, 43, 39, 106, 107, 108, 109, 110, 111, 112, 113],
};

/** Offsets in the page that holds what is passed by pointer. */
const SCRATCH = { value: 0, flags: 32, fptag: 48, ids: 64, pointers: 512, descriptors: 1024 };

/** The x87 tags are read after a run, but never written before one. */
const READ_ONLY = 1;
const ALL_EMPTY = 0xffff;
/** Not canonical, so no run ends by getting there. */
const NOWHERE = 2 ** 52;

/** One instance of Unicorn, whose registers come from and go to a heap. */
export class Cpu {
  private readonly library: Library;
  private readonly uc: Library['uc'];
  private readonly heap: Heap;
  private readonly bits: Bits;
  /** The host's address of the heap. */
  private readonly base: number;
  private readonly scratch: number;
  private readonly handle: number;
  private readonly registerCount: number;
  private readonly freshContext: number;

  constructor(library: Library, heap: Heap, bits: Bits) {
    const { uc } = library;
    this.library = library;
    this.uc = uc;
    this.heap = heap;
    this.bits = bits;
    this.base = library.addressOf(heap.bytes);
    this.scratch = heap.allocate(PAGE);
    heap.bytes.fill(0, this.scratch, this.scratch + PAGE);
    this.handle = this.receive((result) => uc.open(ARCH_X86, MODE[bits], result));

    // The default model lacks SSE4.2 and BMI, and runs tzcnt as bsf.
    this.control(CONTROL.cpuModel, 'int', HASWELL);
    // Otherwise hooks get physical addresses, which lack the top 12 bits.
    if (library.minorVersion > 0) this.control(CONTROL.tlbType, 'int', VIRTUAL_TLB);
    this.setRegister(REGISTER.fptag, ALL_EMPTY);
    this.setRegister(REGISTER.mxcsr, MXCSR.initial);
    if (bits === 64) for (const id of [REGISTER.fsBase, REGISTER.gsBase]) this.setRegister(id, THREAD_BASE);
    else this.loadSegments();
    this.freshContext = this.receive((result) => uc.allocateContext(this.handle, result));
    library.check(uc.saveContext(this.handle, this.freshContext));

    this.registerCount = this.listRegisters();
    for (const [type, callback] of library.hooks) {
      this.receive((result) => uc.addHook(this.handle, result, type, callback, 0, 1, 0));
    }
  }

  /** Resets what the heap does not hold: x87 and MMX state, MXCSR, and the memory of an earlier exception. */
  reset(): void {
    this.uc.restoreContext(this.handle, this.freshContext);
  }

  /** Runs from the heap's state until something stops it, and returns the whole of RFLAGS. The new state is in the heap. */
  run(listener: Listener, extraFlags: number): number {
    const { uc, handle, registerCount } = this;
    const { words } = this.heap;
    const ids = this.base + this.scratch + SCRATCH.ids;
    const pointers = this.base + this.scratch + SCRATCH.pointers;
    const flags = (this.scratch + SCRATCH.flags) >> 2;
    words[flags] = (words[STATE.rflags >> 2] & ALL_FLAGS) | FIXED_FLAGS | extraFlags;
    uc.writeRegisters(handle, ids, pointers, registerCount - READ_ONLY);
    this.library.listener = listener;
    // Its status says no more than the hooks and rip do.
    uc.start(handle, this.heap.getNumber(STATE.rip), NOWHERE, 0, 0);
    uc.readRegisters(handle, ids, pointers, registerCount);
    words[STATE.rflags >> 2] = words[flags] & ALL_FLAGS;
    words[STATE.x87InUse >> 2] = Number(this.heap.view.getUint16(this.scratch + SCRATCH.fptag, true) !== ALL_EMPTY);
    return words[flags];
  }

  stop(): void {
    this.uc.stop(this.handle);
  }

  /** Copies the stack pointer to the heap, in the middle of a run. */
  publishStackPointer(): void {
    this.uc.readRegister(this.handle, GPRS[this.bits][RSP], this.base + gprOffset(RSP));
  }

  map({ address, size, offset }: Mapping, contents: keyof typeof PROTECTION): void {
    this.library.check(this.uc.map(this.handle, address, size, PROTECTION[contents], this.base + offset));
  }

  unmap({ address, size }: Mapping): void {
    this.library.check(this.uc.unmap(this.handle, address, size));
  }

  /** Drops the translations of these bytes. */
  forgetCode(start: number, end: number): void {
    this.control(CONTROL.forgetCode, 'uint64_t', start, end);
  }

  close(): void {
    this.uc.freeContext(this.freshContext);
    this.uc.close(this.handle);
  }

  /** Calls a function that gives a pointer through an argument. */
  private receive(call: (result: number) => number): number {
    this.library.check(call(this.base + this.scratch + SCRATCH.value));
    return this.heap.getNumber(this.scratch + SCRATCH.value);
  }

  private control(setting: number, type: string, ...values: number[]): void {
    const request = setting | (values.length << 26) | (1 << 30);
    this.library.check(this.uc.control(this.handle, request, ...values.flatMap((value) => [type, value])));
  }

  /** Each of `fields` takes 8 bytes. */
  private setRegister(id: number, ...fields: number[]): void {
    const value = this.scratch + SCRATCH.value;
    for (const [index, field] of fields.entries()) this.heap.setNumber(value + 8 * index, field);
    this.library.check(this.uc.writeRegister(this.handle, id, this.base + value));
  }

  /** In 32-bit mode only a descriptor can give gs a base. The CPU caches it, so the table can go again. */
  private loadSegments(): void {
    const page = { address: PAGE, size: PAGE, offset: this.scratch };
    const segments = [
      [REGISTER.ss, 0],
      [REGISTER.gs, THREAD_BASE],
    ];
    this.map(page, 'data');
    this.setRegister(REGISTER.gdtr, 0, page.address + SCRATCH.descriptors, 8 * (segments.length + 1) - 1);
    for (const [index, [id, base]] of segments.entries()) {
      const selector = 8 * (index + 1);
      const writable4GiB = [(base << 16) | 0xffff, (base & 0xff00_0000) | 0x00cf_9300 | ((base >> 16) & 0xff)];
      this.heap.words.set(writable4GiB, (this.scratch + SCRATCH.descriptors + selector) >> 2);
      this.setRegister(id, selector);
    }
    this.unmap(page);
  }

  /** Fills the tables for batch transfers, which point straight at the heap's state. */
  private listRegisters(): number {
    const registers = [
      [IP[this.bits], STATE.rip],
      [REGISTER.flags, this.scratch + SCRATCH.flags],
      ...GPRS[this.bits].flatMap((id, index) => [
        [id, gprOffset(index)],
        [REGISTER.xmm0 + index, vectorOffset(index)],
      ]),
      [REGISTER.fpcw, STATE.x87Control],
      [REGISTER.fptag, this.scratch + SCRATCH.fptag],
    ];
    for (const [index, [id, offset]] of registers.entries()) {
      this.heap.words[((this.scratch + SCRATCH.ids) >> 2) + index] = id;
      this.heap.setNumber(this.scratch + SCRATCH.pointers + 8 * index, this.base + offset);
    }
    return registers.length;
  }
}
