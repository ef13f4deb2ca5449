/**
 * Keeps an installed tool to a submission's files, by Linux's Landlock. A source has too many ways to name a file for
 * any search of its text: macros, `incbin`, `#embed`, and inline assembly that is pasted together.
 */
import { basename, dirname, join } from 'node:path';
import { realPathsOf, without } from '../build/confinement.ts';
import type { Confinement } from '../build/options.ts';
import { pathOfProgram } from './find.ts';

/** Where a tool and its own files lie, under the root, /usr, or wherever it is installed. */
const TOOL_FOLDERS = ['bin', 'lib', 'lib32', 'lib64', 'libexec', 'include'];
const LOADER_FILES = ['/etc/ld.so.cache', '/nix/store'];
/** The number of the system call. Landlock's own are the same on every processor. */
const PRCTL: Partial<Record<NodeJS.Architecture, number>> = { x64: 157, arm64: 167, riscv64: 167, loong64: 167 };

/** The launcher's status if the kernel has no Landlock. It has then started nothing. */
export const NO_SANDBOX = 125;

/** Node cannot make a system call between fork and exec. Perl can, starts in a millisecond, and comes with Linux. */
const LAUNCHER = String.raw`
  my ($CREATE, $ADD_RULE, $RESTRICT, $NO_NEW_PRIVS, $O_PATH, $BENEATH) = (444, 445, 446, 38, 010000000, 1);
  my ($READ, $WRITE, $ALL_BUT_LISTING) = (4, 2, 0x1ff6);
  my ($prctl, $scratch, $count) = splice @ARGV, 0, 3;
  my $handled = pack 'Q', $ALL_BUT_LISTING;
  my $rules = syscall $CREATE, $handled, 8, 0;
  exit ${NO_SANDBOX} if $rules < 0;
  sub allow {
    sysopen my $file, $_[0], $O_PATH or return;
    my $rule = pack 'Ql', $_[1], fileno $file;
    syscall $ADD_RULE, $rules, $BENEATH, $rule, 0;
  }
  allow $scratch, $ALL_BUT_LISTING;
  allow '/dev/null', $READ | $WRITE;
  allow $_, $READ for splice @ARGV, 0, $count;
  exit ${NO_SANDBOX} if syscall(0 + $prctl, $NO_NEW_PRIVS, 1, 0, 0, 0) || syscall($RESTRICT, $rules, 0);
  exec { $ARGV[0] } @ARGV or die "$ARGV[0]: $!\n";`;

function filesOfTool(program: string, target: string, hidden: readonly string[]): string[] {
  const [real = program] = realPathsOf([program]);
  const prefixes = ['/', '/usr', ...(basename(dirname(real)) === 'bin' ? [dirname(dirname(real))] : [])];
  const folders = prefixes.flatMap((prefix) => [...TOOL_FOLDERS, target].map((name) => join(prefix, name)));
  return [...new Set(realPathsOf([real, ...folders, ...LOADER_FILES]))].flatMap((path) => without(path, hidden));
}

/** The words to put before a tool's command, or undefined if this system has no sandbox. */
export function sandboxFor(
  program: string,
  target: string,
  scratch: string,
  { readable, hidden }: Confinement,
): string[] | undefined {
  const [perl, prctl] = [pathOfProgram('perl'), PRCTL[process.arch]];
  if (process.platform !== 'linux' || !perl || !prctl) return undefined;
  const paths = [...readable, ...filesOfTool(program, target, hidden)];
  return [perl, '-e', LAUNCHER, '--', `${prctl}`, scratch, `${paths.length}`, ...paths];
}
