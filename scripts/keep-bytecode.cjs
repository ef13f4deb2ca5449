// A build step: runs the command on these arguments, and keeps the bytecode that V8 has made by then. See launch.ts.
const { writeFileSync } = require('node:fs');
const { BYTECODE, script } = require('../dist/command/fencepost.cjs');

process.stdout.write = () => true;
process.on('exit', () => writeFileSync(BYTECODE, script.createCachedData()));
