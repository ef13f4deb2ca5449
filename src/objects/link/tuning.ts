/**
 * Variables that glibc's start-up code derives from the CPU's caches, with values that suit a 32 KiB level-1 cache and
 * a 1 MiB shared one. In libc.a some of them are zero, which glibc itself never chooses, and which breaks its copies.
 */
export const TUNING_VARIABLES: ReadonlyMap<string, bigint> = new Map([
  ['__x86_data_cache_size', 32768n],
  ['__x86_data_cache_size_half', 16384n],
  ['__x86_shared_cache_size', 1048576n],
  ['__x86_shared_cache_size_half', 524288n],
  ['__x86_shared_non_temporal_threshold', 786432n],
  ['__x86_memset_non_temporal_threshold', 786432n],
  ['__x86_rep_movsb_stop_threshold', 786432n],
  ['__x86_rep_movsb_threshold', 2048n],
  ['__x86_rep_stosb_threshold', 2048n],
  ['__x86_string_control', 0n],
]);
