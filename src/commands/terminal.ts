import { InputError } from '../errors.ts';
import type { Doubt } from '../findings/finding.ts';
import { type Verdict, worstOf } from '../harness/kinds.ts';
import { errorText } from '../report/parts/error-text.ts';
import { COLOURED, jsonText, PLAIN, type Style, safe } from '../report/parts/style.ts';

export const EXIT = { pass: 0, fail: 1, badInput: 2, inconclusive: 3 } as const;
/** What a shell reports for a program that a closed pipe ended. It must not look like a pass. */
const CLOSED_PIPE = 141;

export function finish(status: number): void {
  process.exitCode = status;
}

export function styleFor(stream: NodeJS.WriteStream): Style {
  const { NO_COLOR, FORCE_COLOR, TERM } = process.env;
  if (NO_COLOR) return PLAIN;
  return (FORCE_COLOR ? !['0', 'false'].includes(FORCE_COLOR) : stream.isTTY && TERM !== 'dumb') ? COLOURED : PLAIN;
}

export function print(lines: readonly string[], stream: NodeJS.WriteStream = process.stdout): void {
  stream.write(`${lines.join('\n')}\n`);
}

export const printJson = (value: unknown): void => print([jsonText(value)]);

/** Prints an error, and gives the exit status for it. A fault in fencepost itself leaves the verdict open. */
export function reportError(error: unknown): number {
  if (error instanceof InputError) {
    print(errorText(error, styleFor(process.stderr)), process.stderr);
    return EXIT.badInput;
  }
  const details = process.env.FENCEPOST_DEBUG && error instanceof Error ? `${error.stack}`.split('\n') : [];
  print(
    [...errorText(error instanceof Error ? error : new Error(`${error}`), PLAIN), ...details.map(safe)],
    process.stderr,
  );
  return EXIT.inconclusive;
}

/** The exit status for what was judged. A reached symbol that nothing defines is bad input, and is printed as such. */
export function statusOf(reports: readonly { verdict: Verdict; doubts: Doubt[] }[]): number {
  const verdict = worstOf(reports.map((each) => each.verdict));
  const missing = reports.flatMap(({ doubts }) => doubts).find((doubt) => doubt.unresolved);
  if (!missing || verdict === 'fail') return EXIT[verdict];
  return reportError(new InputError(missing.message, { file: `${missing.location}`, text: missing.instruction }));
}

export function endQuietlyOnClosedPipe(): void {
  for (const stream of [process.stdout, process.stderr]) {
    stream.on('error', (error: NodeJS.ErrnoException) => {
      if (error.code !== 'EPIPE' && stream === process.stdout)
        print([`fencepost: cannot write the output: ${error.code}`], process.stderr);
      process.exit(error.code === 'EPIPE' ? CLOSED_PIPE : EXIT.badInput);
    });
  }
}
