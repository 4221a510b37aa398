core_sources += files(
  'cache.c',
  'canonical.c',
  'choices.c',
  'constraints.c',
  'exlib_index.c',
  'loader.c',
  'metadata.c',
  'place.c',
  'worker.c',
)
