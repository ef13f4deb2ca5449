import { errorAt, type Line } from './statement.ts';

/** A GNU comment can look like a directive (`# if zero, stop`), so only the unmistakable forms count. */
const PREPROCESSOR = /^\s*#(\s*include\s*(<[\w./-]+>|"[^"]+")|define\s+\w|\s+define\s+([A-Z_][A-Z\d_]+\b|\w+\())/;
const CONDITIONAL = /^\s*#\s*if(n?def)?\b/;
const END_OF_CONDITIONAL = /^\s*#(endif\b|\s+endif\s*($|\/[*/]))/;

const isConditional = (lines: Line[]): Line | undefined =>
  lines.some(({ text }) => /^\s*#(endif\b|ifn?def\s)/.test(text)) &&
  lines.some(({ text }) => END_OF_CONDITIONAL.test(text))
    ? lines.find(({ text }) => CONDITIONAL.test(text))
    : undefined;

/** To GNU as these lines are comments, so ignoring them would assemble something else than the author meant. */
export function refusePreprocessor(lines: Line[]): void {
  const line = lines.find(({ text }) => PREPROCESSOR.test(text)) ?? isConditional(lines);
  if (line) throw errorAt(line, 'this needs the C preprocessor; use --assembler system');
}

const C_CODE =
  /^\s*(?:(?:static|inline|extern|const|unsigned|signed)\s+){0,4}(?:void|char|int|long|size_t|wchar_t|u?int\d+_t)\b[\s*]+(?:const[\s*]+)?\w+\s*\(/;
const MASM = /^\s*(?:\.(?:model\s|code$|[3-6]86p?$)|[\w@?$]+\s+(?:proc|endp)(?:\s|$)|option\s+casemap|includelib\s)/i;

/** Refuses C, MASM and FASM. `code` holds each line without its comment. */
export function refuseOtherLanguages(code: { place: Line; code: string }[], file: string): void {
  const c = code.find((each) => C_CODE.test(each.code))?.place ?? (/\.(c|cc|cpp)$/.test(file) ? { file } : undefined);
  if (c) throw errorAt(c, 'this is C, not assembly; use --assembler system to compile it');
  const fasm = code.find((each) => /^format (elf|ms|pe)/i.test(each.code));
  if (fasm) throw errorAt(fasm.place, 'FASM syntax is not supported; write the routine for NASM or GNU as');
  const masm = code.find((each) => MASM.test(each.code) && !/^(jmp|j\w+|call|\.?globa?l|extern)\s/i.test(each.code));
  if (masm) throw errorAt(masm.place, 'MASM syntax is not supported; write the routine for NASM or GNU as');
}
