/** The functions that fencepost has contracts for. Loading needs only their names. */
export const functions: string[] = `
  strlen wcslen strnlen wcsnlen memchr memrchr strchr strrchr strpbrk memcmp mismatch memeqzero strcmp strncmp memcpy
  mempcpy memmove memset memccpy strcpy stpcpy wcpcpy strncpy stpncpy wcpncpy stpecpy memcpy_s memmove_s mtf`
  .trim()
  .split(/\s+/);
