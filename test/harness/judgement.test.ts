import { describe } from 'vitest';
import { judgements } from './suites/judgements.ts';
import { standIns } from './suites/stand-ins.ts';

describe('one call', () => judgements('builtin'));
describe('a stand-in', () => standIns('builtin'));
