/** How this machine builds and runs an x86 program. */
import { InputError } from '../../errors.ts';
import { findTool, type Installed, isForApple, isForX86, type Tool, usualTool } from '../../load/tools/find.ts';
import type { Bits } from '../../x86/registers.ts';

export interface Host {
  cc: Installed;
  isApple: boolean;
  /** The flags that ask `cc` for the routine's mode. */
  mode: string[];
  /** The words that start the program. */
  run: string[];
}

/** The command may be meant for another machine, so a tool that is missing here goes by its usual name. */
export const toolOnHost = (tool: Tool): Promise<Installed> =>
  findTool(tool, '').catch((error) => {
    if (error instanceof InputError) return usualTool(tool);
    throw error;
  });

export async function hostFor(
  bits: Bits,
  { arch, platform }: { arch: string; platform: string } = process,
): Promise<Host> {
  const found = await toolOnHost('cc');
  if (isForApple(found)) {
    if (bits === 32) throw new InputError('--emit-c cannot build for this machine: macOS runs no 32-bit code');
    return { cc: found, isApple: true, mode: ['-arch', 'x86_64'], run: ['./a.out'] };
  }
  const narrow = bits === 32 ? ['-m32'] : [];
  const isForeign = !isForX86(found) || (platform === 'linux' && !['x64', 'ia32'].includes(arch));
  if (!isForeign) return { cc: found, isApple: false, mode: narrow, run: ['./a.out'] };
  const [triple, emulator] = bits === 64 ? ['x86_64-linux-gnu', 'qemu-x86_64'] : ['i686-linux-gnu', 'qemu-i386'];
  return {
    cc: usualTool(`${triple}-gcc`),
    isApple: false,
    mode: [],
    run: [emulator, '-L', `/usr/${triple}`, './a.out'],
  };
}
