export const TARGET = 'a catalogue routine such as strlen/sse2, or a file';
export const ARGUMENTS = `
Arguments follow the function's C signature:
  a buffer   text with C escapes, hex:61ff00, @file, sample:NAME, NULL,
             fill:COUNT[:HEX][,INDEX=HEX], or at:s+2 to point into another
  an output  any of those, or _ for as many bytes as the call needs
  a size     a number, or SIZE_MAX
  int c      a number, or one character`;
