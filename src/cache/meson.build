core_sources += files(
  'cache.c',
  'extra.c',
  'gc.c',
  'inputs.c',
  'key.c',
  'plan_keys.c',
  'sources.c',
  'toolchain.c',
  'uses.c',
)
