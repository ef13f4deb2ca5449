/** What `--assembly-only` leaves out. */
import { binaryFormat } from '../../objects/format.ts';
import { C_FILE } from '../build/options.ts';
import { sourceText } from '../find/includes.ts';
import type { Opened } from '../find/opener.ts';
import { readUserFile } from '../read-file.ts';
import { isC } from '../tools/describe.ts';

/** How GCC and Clang sign what `-S` makes. */
const COMPILER_MARK = /^[ \t]*\.ident[ \t]+"[^"\n]{0,80}(GCC:|clang version)/m;

/** A file counts as what it holds, whatever its name. */
function otherKindOf({ file, input, includes }: Opened): string | undefined {
  if (C_FILE.test(file) || isC(input?.recipe)) return 'C';
  if (input && binaryFormat(readUserFile(file), file)) return 'built code';
  return [file, ...includes.files].some((each) => COMPILER_MARK.test(sourceText(each)))
    ? "a compiler's output"
    : undefined;
}

export function whyNotAssembly(opened: Opened): string | undefined {
  const kind = otherKindOf(opened);
  return kind && `${kind}, and only assembly counts`;
}
