export { typicalArguments as argumentsFor } from '../../arguments/typical.ts';
