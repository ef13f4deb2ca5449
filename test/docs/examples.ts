import { readdirSync, readFileSync } from 'node:fs';

export const PAGES = [
  'README.md',
  ...readdirSync('docs', { recursive: true, encoding: 'utf8' })
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];

/** Every fenced block in the manual. One whose first line is a comment with a file's name is that file. */
export const BLOCKS = PAGES.flatMap((page) =>
  [...readFileSync(page, 'utf8').matchAll(/^```(\w*)\n([\s\S]*?)^```$/gm)].map(([, language, text]) => ({
    page,
    language,
    text,
    file: /^(?:\/\/|#|;) ([\w.-]+\.\w+)\n/.exec(text)?.[1],
  })),
);

export const FILES = BLOCKS.filter(({ file }) => file);
