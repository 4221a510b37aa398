core_sources += files(
  'cache.c',
  'canonical.c',
  'choice_rules.c',
  'choices.c',
  'exlib_index.c',
  'line.c',
  'loader.c',
  'metadata.c',
  'place.c',
  'worker.c',
)
