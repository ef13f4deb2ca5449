/** The rows of iced's Code table that the engine accepts. A new entry in the engine's table adds its rows here. */

import { IMAGE_BASE, type Program } from '../../../src/objects/program.ts';
import { GROUPS, hasMeaning } from '../../../src/semantics/table.ts';
import { decode, withRawInstruction } from '../../../src/x86/decode.ts';
import { iced } from '../../../src/x86/iced.ts';
import type { Instruction } from '../../../src/x86/instruction.ts';
import { asksProcessor } from '../../../src/x86/levels.ts';
import type { Bits } from '../../../src/x86/registers.ts';
import { type Choices, encode } from './encode.ts';
import { Random } from './random.ts';
import { programOf } from './snapshot.ts';

const { Code, CodeExt, CpuidFeature, Mnemonic } = iced();

export interface Encoding {
  program: Program;
  instruction: Instruction;
}

type Accepts = (instruction: Instruction) => unknown;

export interface Form {
  /** As in iced's table: `VEX_Vpcmpeqb_ymm_ymm_ymmm256`. */
  name: string;
  mnemonic: string;
  modes: Bits[];
  /** The CPUID features that it needs. */
  features: string[];
  /** Whether the engine runs one of its encodings. */
  accepts: Accepts;
}

/** Nothing if the engine declines the encoding, or if the bytes decode as another row. */
export function acceptedEncoding(name: string, choices: Choices, accepts: Accepts): Encoding | undefined {
  const bytes = encode(name, choices);
  if (!bytes) return undefined;
  const program = programOf(choices.bits, bytes);
  const instruction = decode(program, IMAGE_BASE);
  const isSameRow = withRawInstruction(program, IMAGE_BASE, (raw) => raw.code === Code[name]);
  return isSameRow && accepts(instruction) ? { program, instruction } : undefined;
}

function modesOf(name: string): { mnemonic: string; modes: Bits[] } {
  const info = CodeExt.opCode(Code[name]);
  const modes = ([64, 32] as const).filter((bits) => info.isInstruction && info.isAvailableInMode(bits));
  const mnemonic = Mnemonic[info.mnemonic].toLowerCase();
  const isKnightsCorner = /^MVEX|_KNC_/.test(name);
  info.free();
  return { mnemonic, modes: isKnightsCorner ? [] : modes };
}

function formOf(name: string, modes: Bits[], accepts: Accepts): Form[] {
  const random = new Random(name);
  const samples = modes.flatMap(
    (bits) =>
      [false, true]
        .map((memory) => acceptedEncoding(name, { bits, random, memory, masked: false }, accepts))
        .find((sample) => sample !== undefined) ?? [],
  );
  if (samples.length === 0) return [];
  const [{ program, instruction }] = samples;
  const features = withRawInstruction(program, IMAGE_BASE, (raw) => [...raw.cpuidFeatures()]);
  return [
    {
      name,
      mnemonic: instruction.mnemonic,
      modes: samples.map((sample) => sample.program.bits),
      features: features.map((feature) => CpuidFeature[feature]),
      accepts,
    },
  ];
}

/** The forms that an engine accepts. `isCandidate` rules most rows out before they are encoded. */
export function formsOf(accepts: Accepts, isCandidate: (mnemonic: string) => boolean): Form[] {
  const names = Object.keys(Code).filter((key) => Number.isNaN(Number(key)));
  return names.flatMap((name) => {
    const { mnemonic, modes } = modesOf(name);
    return isCandidate(mnemonic) ? formOf(name, modes, accepts) : [];
  });
}

/** By the headings of the engine's table. */
export function formsByGroup(): [heading: string, forms: Form[]][] {
  const mnemonics = new Set(Object.values(GROUPS).flatMap(Object.keys));
  // A string instruction's entry has no size suffix.
  const forms = formsOf(hasMeaning, (mnemonic) => mnemonics.has(mnemonic) || mnemonics.has(mnemonic.slice(0, -1)));
  return Object.entries(GROUPS).map(([heading, group]) => [heading, forms.filter((form) => form.mnemonic in group)]);
}

/** `cpuid` and `xgetbv` answer as a level does, and not as the host. The 512-byte areas have their own test. */
export const isComparable = (mnemonic: string): boolean => !asksProcessor({ mnemonic }) && !/^fx/.test(mnemonic);

export const comparableForms = (): [heading: string, forms: Form[]][] =>
  formsByGroup().map(([heading, forms]) => [heading, forms.filter(({ mnemonic }) => isComparable(mnemonic))]);
