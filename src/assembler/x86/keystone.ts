/**
 * Keystone gets one plain instruction at a time, and never source text, since its parser can report success and emit
 * the wrong code. Version 0.9.2 loads 16 for `mov eax, 10` once a syntax is selected, adds the constant in
 * `[edi - N]`, drops the index of `[edi + ecx*(4)]`, makes `fs:[0x28]` RIP-relative, and emits nothing for `mov eax,`.
 * It also hangs on some stray characters, traps on `.text`, and gives no line for an error.
 */
import type { Bits } from '../../x86/registers.ts';
import { type KeystoneHandle, loadKeystone } from '../keystone-module.ts';
import { FIXED_FORMS } from './fixed-forms.ts';
import { type PlainInstruction, plainText } from './plain.ts';
import { type Form, verify } from './verify.ts';

export type FormOrFault = Form | 'wrong';

const MOST_CACHED = 100_000;
/** Keystone leaks memory with every call, so an instance retires after this many. */
const CALLS_IN_A_LIFE = 10_000;

const outcomes = new Map<string, FormOrFault>();

/** Encodes plain instructions, and remembers every answer. */
export class Keystone {
  private calls = 0;
  private crashed = false;
  private readonly handles: Record<Bits, KeystoneHandle>;

  constructor(handles: Record<Bits, KeystoneHandle>) {
    this.handles = handles;
  }

  get isWornOut(): boolean {
    return this.crashed || this.calls > CALLS_IN_A_LIFE;
  }

  encode(instruction: PlainInstruction, text: string, bits: Bits): FormOrFault {
    const key = `${bits} ${text}`;
    let outcome = outcomes.get(key);
    if (!outcome) {
      outcome = this.ask(instruction, text, bits);
      if (outcomes.size >= MOST_CACHED) outcomes.clear();
      if (!this.crashed) outcomes.set(key, outcome);
    }
    return outcome;
  }

  private ask(instruction: PlainInstruction, text: string, bits: Bits): FormOrFault {
    const outcome = verify(this.bytesFor(text, bits), instruction, bits);
    if (outcome !== 'wrong' || !text.includes(' ptr ')) return outcome;
    // Keystone has its own idea of some operands' sizes. The size that the source gave is still checked.
    const operands = instruction.operands.map((each) => ({ ...each, size: undefined }));
    return verify(this.bytesFor(plainText({ ...instruction, operands }), bits), instruction, bits);
  }

  private bytesFor(text: string, bits: Bits): Uint8Array {
    const fixed = FIXED_FORMS.get(text);
    if (fixed) return Uint8Array.from(fixed);
    this.calls++;
    try {
      const { failed, mc } = this.handles[bits].asm(text);
      if (!failed) return text.startsWith('nop ') ? asLongNop(mc) : mc;
    } catch {
      this.crashed = true;
    }
    return new Uint8Array();
  }
}

/** Keystone writes a NOP with an operand as 0f 18 /4, a reserved opcode. The real one is 0f 1f /0. */
function asLongNop(bytes: Uint8Array): Uint8Array {
  const opcode = bytes.indexOf(0x0f) + 1;
  return bytes.map((byte, i) => (i === opcode ? 0x1f : i === opcode + 1 ? byte & ~0x38 : byte));
}

async function open(): Promise<Keystone> {
  const { Keystone: Handle, ARCH_X86, MODE_32, MODE_64 } = await loadKeystone();
  // Never call option() on these: it switches the radix, even of other handles.
  return new Keystone({ 32: new Handle(ARCH_X86, MODE_32), 64: new Handle(ARCH_X86, MODE_64) });
}

let current: Promise<Keystone> | undefined;

export async function readyKeystone(): Promise<Keystone> {
  current ??= open();
  const awaited = current;
  if ((await awaited).isWornOut && current === awaited) current = open();
  return current;
}
