import { existsSync } from 'node:fs';
import { nothingToCheck } from '../../load/find/project.ts';
import { errorText } from '../parts/error-text.ts';
import { PLAIN, safe } from '../parts/style.ts';
import { isEmpty, messageOf, type ProjectReport, type Result, type Survey } from './survey.ts';
import { errorJson } from './survey-json.ts';
import { leftOutText } from './survey-text.ts';

interface TestCase {
  classname: string;
  name: string;
  file?: string;
  elapsedMs?: number;
  /** The element that tells its outcome. A pass has none. */
  tag?: 'failure' | 'error' | 'skipped';
  type?: string;
  message?: string;
  text?: string;
}

/** XML has no way to write most control characters or the two non-characters, so those are spelt out. */
const xml = (text: string): string =>
  safe(text)
    .replace(/[\ufffe\uffff]/g, '\ufffd')
    .replace(/[<>&"']/g, (character) => `&#${character.charCodeAt(0)};`);

const xmlLines = (text: string): string => text.split('\n').map(xml).join('\n');

const attributes = (values: Record<string, string | number | undefined>): string =>
  Object.entries(values)
    .map(([name, value]) => (value === undefined ? '' : ` ${name}="${xml(`${value}`)}"`))
    .join('');

const seconds = (milliseconds = 0): string => (milliseconds / 1000).toFixed(3);

/** An inconclusive check is an error, so that no CI system shows it as green. */
function caseOfResult({ name, symbol, abi, elapsedMs, standing, text }: Result<unknown>): TestCase {
  const { verdict, type, message } = standing;
  const tags = { fail: 'failure', inconclusive: 'error', pass: type ? 'skipped' : undefined } as const;
  return {
    classname: name,
    name: `${symbol} (${abi})`,
    file: existsSync(name) ? name : undefined,
    elapsedMs,
    tag: tags[verdict],
    type,
    message,
    text,
  };
}

function casesOf(
  { folder = 'fencepost', results, missing, skipped, errors }: ProjectReport<unknown>,
  isStrict: boolean,
): TestCase[] {
  return [
    ...results.map(caseOfResult),
    ...missing.map(
      ({ symbol, reason }): TestCase => ({
        classname: folder,
        name: symbol,
        tag: 'failure',
        type: 'missing',
        message: reason,
        text: `${symbol} is required, and is missing from ${folder}: ${reason}`,
      }),
    ),
    ...skipped.map(({ routine, symbol, reason, isExcluded }): TestCase => {
      const outcome =
        isStrict && !isExcluded ? ({ tag: 'failure', type: 'strict' } as const) : ({ tag: 'skipped' } as const);
      return {
        classname: routine,
        name: symbol,
        file: existsSync(routine) ? routine : undefined,
        message: reason,
        ...outcome,
      };
    }),
    ...errors.map(
      (error): TestCase => ({
        classname: errorJson(error).file ?? folder,
        name: '(input)',
        file: errorJson(error).file ?? undefined,
        tag: 'error',
        type: 'bad-input',
        message: messageOf(error),
        text: errorText(error, PLAIN).join('\n'),
      }),
    ),
  ];
}

function caseLines({ classname, name, file, elapsedMs, tag, type, message, text = '' }: TestCase): string[] {
  const element = tag ?? 'system-out';
  return [
    `    <testcase${attributes({ classname, name, time: seconds(elapsedMs), file })}>`,
    `      <${element}${attributes({ type: tag === 'skipped' ? undefined : type, message })}>${xmlLines(text)}</${element}>`,
    '    </testcase>',
  ];
}

function totals(name: string, cases: TestCase[]): string {
  const [failures, errors, skipped] = ['failure', 'error', 'skipped'].map(
    (tag) => cases.filter((each) => each.tag === tag).length,
  );
  const time = seconds(cases.reduce((sum, { elapsedMs = 0 }) => sum + elapsedMs, 0));
  return attributes({ name, tests: cases.length, failures, errors, skipped, time });
}

export const isJunitText = (text: string): boolean =>
  /^<\?xml .*\n<testsuites name="fencepost" tests=/.test(text) && text.endsWith('</testsuites>\n');

/** A suite for each project. */
export function junitText(survey: Survey<unknown>): string {
  const {
    isStrict,
    projects: [first, ...others],
  } = survey;
  const projects = [isEmpty(survey) ? { ...first, errors: [nothingToCheck(survey.projects)] } : first, ...others];
  const suites = projects.map((project) => ({ ...project, cases: casesOf(project, isStrict) }));
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<testsuites${totals(
      'fencepost',
      suites.flatMap(({ cases }) => cases),
    )}>`,
    ...suites.flatMap(({ folder = 'fencepost', cases, leftOut }) => [
      `  <testsuite${totals(folder, cases)}>`,
      ...cases.flatMap(caseLines),
      ...(leftOut.length > 0
        ? [`    <system-out>${xmlLines(leftOutText(leftOut, PLAIN, leftOut.length).join('\n'))}</system-out>`]
        : []),
      '  </testsuite>',
    ]),
    '</testsuites>',
    '',
  ].join('\n');
}
