core_sources += files(
  'digest.c',
  'extract.c',
  'image.c',
  'inspect.c',
  'manifest.c',
  'root.c',
)
