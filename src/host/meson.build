core_sources += files(
  'ask.c',
  'dpkg.c',
  'libraries.c',
  'machine.c',
  'packages.c',
  'signs.c',
  'tools.c',
)
