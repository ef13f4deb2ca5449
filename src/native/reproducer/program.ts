/** One call as a C program that makes it on the host CPU. */
import { InputError } from '../../errors.ts';
import { expectedText } from '../../findings/accounts/values.ts';
import type { CallReport } from '../../findings/call-report.ts';
import { STRAY_WRITE } from '../../harness/kinds.ts';
import { STACK_SIZE, stackTop } from '../../harness/memory/addresses.ts';
import type { Observation } from '../../harness/observe.ts';
import { stackRise } from '../../harness/rules/kept.ts';
import type { Subject } from '../../harness/subject.ts';
import { C_FILE } from '../../load/build/options.ts';
import { cBlockComment, cNumber, cString, indented } from '../c-text.ts';
import { inputFilesOf, SHARED_OBJECT } from '../input-files.ts';
import {
  contentsOf,
  mapStatements,
  PAGES_C,
  pagesOf,
  periodsOf,
  protectStatement,
  readOnlyPagesOf,
} from '../memory.ts';
import { resultIsRight } from '../result.ts';
import { STRETCHES_C, stretchesOf, stretchTable } from '../stretches.ts';
import { plainSymbol } from '../symbol.ts';
import {
  callStatement,
  controlStatements,
  LOAD_C,
  preservationStatements,
  returnedStruct,
  vectorStatements,
} from './call.ts';
import { limitsOf } from './limits.ts';
import { BLOCK_C, CHECKS_C, DIFFERS_C, HEADERS_C, HIDDEN_C, SIGNALS_C } from './runtime.ts';
import { onHostStack, type Start, startOf } from './start.ts';
import { exposeStrayStores } from './stray-stores.ts';

export interface Reproducer {
  /** The program, given the lines of its opening comment. */
  source(heading: readonly string[]): string;
  /** What it cannot show, in sentences. */
  limits: string[];
}

/** Far fewer than any processor runs. */
const INSTRUCTIONS_A_SECOND = 2e8;

function tables(seen: Observation, { stack }: Start): string[] {
  const stackPart = (from: number, to: number, label: string) =>
    stretchesOf(onHostStack(from), stack.bytes.subarray(from - stack.address, to - stack.address), [1], label);
  const frame = stackPart(seen.stack.ceiling, stack.address + stack.bytes.length, "the caller's frame");
  const outputs = seen.buffers.flatMap(({ name, address, expected }) =>
    stretchesOf(address, expected, periodsOf(seen), name),
  );
  const { wanted } = seen.library;
  const junk = stackPart(stack.address, seen.stack.entry, 'read before it is written');
  const places = seen.buffers
    .filter(({ address }) => address !== 0)
    .map(({ name, address }) => `{${cString(name)}, ${cNumber(address)}}`);
  return [
    `/* Memory before the call. */\n${stretchTable('BEFORE', [...contentsOf(seen), ...frame])}`,
    `/* What the call must write. Everything else must stay as it was. */\n${stretchTable('AFTER', outputs)}`,
    ...(wanted
      ? [`/* What the new block must hold. */\n${stretchTable('BLOCK', stretchesOf(0, wanted, periodsOf(seen)))}`]
      : []),
    ...(junk.length > 0 ? [stretchTable('STACK_JUNK', junk)] : []),
    `/* Messages name an address by the nearest of these. */\nstatic const struct place { const char *name; uintptr_t address; } PLACES[] = {\n  ${[...places, `{"entry_sp", ${cNumber(onHostStack(seen.stack.entry))}}`].join(', ')},\n};`,
  ];
}

function judgeFunction(subject: Subject, seen: Observation, start: Start): string {
  const { returns } = subject;
  const dueSp = onHostStack(seen.stack.entry + stackRise(subject));
  const body = [
    'read_controls();',
    'limit_time(0);',
    `if ((uintptr_t)(state + 1) != ${cNumber(dueSp)}) wrong("the stack pointer is not restored");`,
    ...preservationStatements(subject, start),
    ...(returns === 'void'
      ? []
      : [
          'uintptr_t result = state->result;',
          `if (!(${resultIsRight(subject, seen)}))`,
          `  wrong("the result register holds %#llx; expected %s", (unsigned long long)result, ${cString(expectedText(subject, seen))});`,
        ]),
    ...(subject.abi.bits === 32 && seen.expectedRegister !== undefined
      ? [
          `if (state->high != ${cNumber(seen.expectedRegister >> 32n)}) wrong("edx holds the wrong upper half of the result");`,
        ]
      : []),
    ...(returns === 'block' ? ['if (result) check_block((const byte *)result);'] : []),
    'check_memory();',
    'if (!is_wrong) puts("all is right");',
    'exit(is_wrong);',
  ];
  return `void judge(const struct returned *state) __asm__("fencepost_judge");
__attribute__((used, visibility("hidden"))) void judge(const struct returned *state) {\n${indented(body)}\n}`;
}

function mainFunction(subject: Subject, seen: Observation, start: Start): string {
  const top = onHostStack(stackTop(subject.abi.bits) - 1) + 1;
  const body = [
    ...mapStatements([...pagesOf(seen.buffers), { start: top - STACK_SIZE, end: top }]),
    'paint(BEFORE);',
    ...(start.stack.address < seen.stack.entry ? ['paint(STACK_JUNK);'] : []),
    ...readOnlyPagesOf(seen.buffers).map((each) => protectStatement(each, 'PROT_READ')),
    'catch_faults();',
    `limit_time(${1 + Math.floor(seen.instructions / INSTRUCTIONS_A_SECOND)});`,
    '',
    ...controlStatements(start),
    ...vectorStatements(subject, start),
    ...callStatement(subject, seen, start),
  ];
  return `int main(void) {\n${indented(body)}\n}`;
}

function routineMacro({ routine, abi }: Subject): string {
  const symbol = plainSymbol(routine.symbol);
  const [cpu, advice] =
    abi.bits === 64 ? ['__x86_64__', 'build this for x86-64'] : ['__i386__', 'build this with -m32'];
  const define = C_FILE.test(routine.name)
    ? `#ifdef __APPLE__\n#define ROUTINE "_${symbol}"\n#else\n#define ROUTINE "${symbol}"\n#endif`
    : `#define ROUTINE "${symbol}"`;
  const isShared = inputFilesOf(routine).some((file) => SHARED_OBJECT.test(file));
  return `\
#ifndef ${cpu}
#error "${advice}"
#endif

${define}${isShared ? '' : `\n\n${HIDDEN_C}`}`;
}

export function reproducerOf(report: CallReport): Reproducer {
  const { subject, observation } = report;
  if (!observation.isRecorded) throw new InputError('--emit-c cannot write a call with a buffer of over 16 MiB');
  const start = startOf(subject, observation);
  const { buffers, isVisible } =
    observation.outcome & STRAY_WRITE ? exposeStrayStores(subject, observation) : { ...observation, isVisible: true };
  const seen = { ...observation, buffers };
  const parts = [
    HEADERS_C,
    routineMacro(subject),
    STRETCHES_C,
    ...tables(seen, start),
    PAGES_C,
    CHECKS_C,
    ...(subject.abi.preservedVectors.length > 0 ? [DIFFERS_C] : []),
    ...(subject.returns === 'block' ? [BLOCK_C] : []),
    SIGNALS_C,
    returnedStruct(subject),
    judgeFunction(subject, seen, start),
    ...(vectorStatements(subject, start).length > 0 ? [LOAD_C] : []),
    mainFunction(subject, seen, start),
  ];
  return {
    source: (heading) => `${[cBlockComment(heading), ...parts].join('\n\n')}\n`,
    limits: limitsOf(report, start, isVisible),
  };
}
