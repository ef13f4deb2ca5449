/* Simple string loops, whose listings the tests assemble and check. */
typedef __SIZE_TYPE__ size_t;

size_t my_strlen(const char *s) {
  const char *end = s;
  while (*end) end++;
  return end - s;
}

void *my_memchr(const void *s, int c, size_t n) {
  for (const unsigned char *p = s; n; n--, p++)
    if (*p == (unsigned char)c) return (void *)p;
  return 0;
}

int my_memcmp(const void *left, const void *right, size_t n) {
  for (const unsigned char *a = left, *b = right; n; n--, a++, b++)
    if (*a != *b) return *a - *b;
  return 0;
}

void *my_memmove(void *to, const void *from, size_t n) {
  unsigned char *d = to;
  const unsigned char *s = from;
  if (d < s)
    for (size_t i = 0; i < n; i++) d[i] = s[i];
  else
    while (n--) d[n] = s[n];
  return to;
}

/* What else a file holds: tables, a switch, a stack buffer and a call into the C library. */
int calls;
static const char *const names[] = {"none", "tab\t\"quote\" \377"};
extern int puts(const char *);

int describe(int kind, const char *text) {
  char copy[40];
  switch (kind) {
  case 0: return text[1];
  case 1: return calls++;
  case 2: return puts(names[*text & 1]);
  case 3: return puts(my_memmove(copy, text, *text));
  case 4: return *text * 1.5;
  case 5: return *text / 7;
  default: return -1;
  }
}
