core_sources += files(
  'canonical.c',
  'choices.c',
  'constraints.c',
  'exlib_index.c',
  'loader.c',
  'metadata.c',
  'metadata_cache.c',
  'place.c',
  'queries.c',
  'source_worker.c',
)
