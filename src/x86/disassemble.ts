import { withRawInstruction } from './decode.ts';
import { iced } from './iced.ts';
import type { Image } from './image.ts';

/** The instruction at an address, in Intel syntax. */
export function disassemble(program: Image, address: number): string {
  const { Formatter, FormatterSyntax } = iced();
  const formatter = new Formatter(FormatterSyntax.Intel);
  // Left on, this prints some 64-bit immediates wrongly.
  formatter.smallHexNumbersInDecimal = false;
  formatter.hexPrefix = '0x';
  formatter.hexSuffix = '';
  formatter.uppercaseHex = false;
  formatter.branchLeadingZeros = false;
  formatter.showBranchSize = false;
  formatter.spaceAfterOperandSeparator = true;
  try {
    return withRawInstruction(program, address, (raw) => formatter.format(raw));
  } finally {
    formatter.free();
  }
}
