/** How the cells of a lesson's tables are written, in a terminal and on a page. */
import type { CallColumn } from './lesson.ts';

export const binary = (byte: number): string => byte.toString(2).padStart(8, '0');

export const isNumeric = (column: CallColumn): boolean => column === 'instructions' || column === 'bytes read';
