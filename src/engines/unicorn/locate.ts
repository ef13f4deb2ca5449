import { join } from 'node:path';

const FILE_NAMES: Record<string, string> = { darwin: 'libunicorn.2.dylib', win32: 'unicorn.dll' };
const INSTALL_COMMANDS: Record<string, string> = {
  linux: 'sudo apt install libunicorn2',
  darwin: 'brew install unicorn',
};
const PREFIXES = ['/usr/local', '/opt/homebrew', '/home/linuxbrew/.linuxbrew', '/opt/local'];

/** Where libunicorn may be, best first. A bare file name is left to the system's loader. */
export function libraryCandidates(environment: NodeJS.ProcessEnv, platform: string): string[] {
  if (environment.FENCEPOST_UNICORN) return [environment.FENCEPOST_UNICORN];
  const name = FILE_NAMES[platform] ?? 'libunicorn.so.2';
  const folder = platform === 'win32' ? join('Library', 'bin') : 'lib';
  const prefixes = [environment.CONDA_PREFIX, environment.HOMEBREW_PREFIX, ...PREFIXES];
  return [name, ...prefixes.flatMap((prefix) => (prefix ? [join(prefix, folder, name)] : []))];
}

export function installAdvice(platform: string): string {
  const command = INSTALL_COMMANDS[platform] ?? 'conda install -c conda-forge unicorn';
  return `install it with \`${command}\`, or set FENCEPOST_UNICORN to the library's path`;
}
