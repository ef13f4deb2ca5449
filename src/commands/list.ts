import { listCatalogue, listPitfalls } from '../load/catalogue/files.ts';
import { listSamples } from '../load/catalogue/samples.ts';
import { SCHEMA } from '../report/json.ts';
import { paragraphs, type Style, wrap } from '../report/parts/style.ts';
import { EXIT, print, printJson, styleFor } from './terminal.ts';

const row = (name: string, width: number, text: string): string[] =>
  wrap(text, `  ${name.padEnd(width)} `, ' '.repeat(width + 3));

function catalogueText(style: Style): string[][] {
  const entries = listCatalogue();
  return [...new Set(entries.map((each) => each.function))].map((name) => {
    const own = entries.filter((each) => each.function === name);
    const rows = [...new Set(own.map((each) => each.routine))].flatMap((routine) => {
      const forms = own.filter((each) => each.routine === routine);
      const modes = forms.map(({ abi }) => (abi === 'cdecl' ? '32' : '64')).join(' ');
      return row(`${routine.padEnd(23)}${modes}`, 29, forms[0].summary);
    });
    return [style.bold(own[0].signature), ...rows];
  });
}

export function list({ json }: { json?: boolean }): number {
  if (json) {
    const routines = listCatalogue().map(({ routine, function: name, abi, symbol, file, summary }) => ({
      routine,
      function: name,
      abi,
      symbol,
      file,
      summary,
    }));
    printJson({ schema: SCHEMA, routines });
    return EXIT.pass;
  }
  const style = styleFor(process.stdout);
  const pitfalls = listPitfalls().flatMap(({ routine, summary }) => row(routine, 34, summary));
  const samples = [...listSamples()].flatMap(([name, { about }]) => row(`sample:${name}`, 21, about));
  print(
    paragraphs(
      ...catalogueText(style),
      [style.bold('Pitfalls: wrong on purpose'), ...pitfalls],
      [style.bold('Sample buffers'), ...samples],
      [style.dim('64 and 32 are the modes that a routine has; --abi cdecl picks the 32-bit one.')],
    ),
  );
  return EXIT.pass;
}
