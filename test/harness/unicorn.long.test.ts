import { describeWith } from '../support/system.ts';
import { judgements } from './suites/judgements.ts';
import { standIns } from './suites/stand-ins.ts';

describeWith(['libunicorn2'], 'one call on Unicorn', () => judgements('unicorn'));
describeWith(['libunicorn2'], 'a stand-in on Unicorn', () => standIns('unicorn'));
