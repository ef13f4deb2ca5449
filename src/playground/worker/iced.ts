/** Takes the place of src/x86/iced.ts. */
import library from 'iced-x86';
import url from 'iced-x86/iced_x86_bg.wasm?url';
import type { IcedLibrary } from '../../x86/iced.ts';
import { compileFrom } from './compile.ts';

/** The build adds `start`. */
const patched = library as IcedLibrary & { start(code: WebAssembly.Module): Promise<void> };

export const fetchIced = async (): Promise<void> => patched.start(await compileFrom(url));

export const iced = (): IcedLibrary => library;
