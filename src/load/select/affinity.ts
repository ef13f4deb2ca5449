import type { Bits } from '../../x86/registers.ts';

const MODE_FOLDERS: Record<Bits, RegExp> = { 32: /^(i[3-6]86|ia32|x86|x86[-_]32)$/i, 64: /^(x86[-_]64|amd64|x64)$/i };

const foldersOf = (path: string): string[] => path.split(/[/\\]/).slice(0, -1);

/**
 * How likely one file is to be meant by another, of several that would do. It grows with the folders that their paths
 * share. Between equals, one in a folder such as `x86_64` wins for code of that mode.
 */
export function affinity(from: string, file: string, bits: Bits | undefined): number {
  const [own, other] = [foldersOf(from), foldersOf(file)];
  const differing = own.findIndex((folder, index) => folder !== other[index]);
  const shared = differing < 0 ? own.length + Number(own.length === other.length) : differing;
  return 2 * shared + Number(other.some((folder) => MODE_FOLDERS[bits ?? 64].test(folder)));
}
