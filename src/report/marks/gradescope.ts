/** The results.json that Gradescope's autograder reads. */
import { jsonText, paragraphs, safe } from '../parts/style.ts';
import type { Survey } from '../survey/survey.ts';
import { checksumOf, reasonsText, remarksText } from './hand-back.ts';
import { markText, sheetsOf } from './marks.ts';

const signed = (results: object): string =>
  `${jsonText({ ...results, extra_data: { fencepost: checksumOf(jsonText(results)) } })}\n`;

export function isGradescopeText(text: string): boolean {
  try {
    const { extra_data: _, ...results } = JSON.parse(text);
    return signed(results) === text;
  } catch {
    return false;
  }
}

/** For a survey of one project. */
export function gradescopeText(survey: Survey<unknown>): string {
  const [{ project, marks, total, undecided }] = sheetsOf(survey);
  const caution = `The score leaves out ${undecided} of the points, which the teacher must decide.`;
  return signed({
    score: total,
    output: paragraphs(undecided > 0 ? [caution] : [], remarksText(project)).join('\n'),
    // Gradescope would otherwise read this output as HTML.
    output_format: 'text',
    test_output_format: 'text',
    test_name_format: 'text',
    tests: marks.map((mark) => ({
      name: safe(mark.name),
      score: mark.points ?? 0,
      max_score: mark.outOf,
      status: mark.cell === 'pass' ? 'passed' : 'failed',
      output: paragraphs([markText(mark)], reasonsText(mark, project)).join('\n'),
    })),
  });
}
