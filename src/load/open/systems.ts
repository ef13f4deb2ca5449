/** Notices a NASM source that was built for none of the systems that it chooses between. */
import { joined } from '../../words.ts';
import type { Defines } from '../build/defines.ts';

const SYSTEM_TEST = /^[ \t]*%(?:el)?ifdef[ \t]+(win(?:dows|32|64)?|unix|linux|mac(?:os|osx)?|osx|darwin)\b/gim;
const INCLUDE = /^[ \t]*%include\b/im;

/** Such a source needs a define from its Makefile. Without one, it may build and yet lack some of its code. */
export function unchosenSystemNote(file: string, text: string, defines: Defines = {}): string | undefined {
  const names = [...new Set(Array.from(text.matchAll(SYSTEM_TEST), ([, name]) => name))];
  const isDefined = (name: string) =>
    name in defines || new RegExp(`%\\w*(define|assign)\\s+${name}\\b`, 'i').test(text);
  if (names.length < 2 || INCLUDE.test(text) || names.some(isDefined)) return undefined;
  return `${file} has code for ${joined(names)}, but no system is chosen; --define chooses one.`;
}
