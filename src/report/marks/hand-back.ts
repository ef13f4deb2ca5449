/** The words that are handed back to a student, for Markdown and Gradescope alike. */
import { createHash } from 'node:crypto';
import { errorText } from '../parts/error-text.ts';
import { PLAIN, paragraphs, wrap } from '../parts/style.ts';
import type { ProjectReport } from '../survey/survey.ts';
import { omissionsText } from '../survey/survey-text.ts';
import type { Mark } from './marks.ts';
import { OwnView } from './own-view.ts';

const NO_RESULT = {
  missing: 'No routine has the name of this function.',
  'did not build': 'A file that seems to hold it did not build.',
  'not checked': 'It was not checked, so the teacher must look at it.',
};

/** Why a routine got its mark. */
export function reasonsText({ name, cell, results }: Mark, project: ProjectReport<unknown>): string[] {
  const view = new OwnView(project);
  const missing = project.missing.find(({ symbol }) => symbol === name);
  if (missing) return wrap(`${name} is missing: ${view.text(missing.reason)}`);
  const isExplained = cell === 'pass' || cell === 'fail' || (cell === 'not checked' && results.length > 0);
  return paragraphs(...results.map(({ ownText = '' }) => ownText.split('\n')), isExplained ? [] : [NO_RESULT[cell]]);
}

/** What concerns the whole submission: its errors, and all that was left out. */
export function remarksText(project: ProjectReport<unknown>): string[] {
  const view = new OwnView(project);
  const { skipped, leftOut } = project;
  return paragraphs(
    ...project.errors.map((error) => errorText(view.error(error), PLAIN)),
    omissionsText({ ...project, missing: [], ...view.within({ skipped, leftOut }) }, PLAIN),
  );
}

/** A report carries one of its own content, so that one which a teacher has edited is never replaced. */
export const checksumOf = (text: string): string => createHash('sha256').update(text).digest('hex').slice(0, 16);
