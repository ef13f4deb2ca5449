import { win32 } from 'node:path';

/** Whether an import names a package rather than a file. Windows's absolute paths include those of POSIX. */
export const isPackage = (id: string): boolean => !id.startsWith('.') && !win32.isAbsolute(id);
