core_sources += files(
  'dpkg.c',
  'libraries.c',
  'machine.c',
  'tools.c',
)
