core_sources += files(
  'ask.c',
  'dpkg.c',
  'files.c',
  'fingerprint.c',
  'libraries.c',
  'machine.c',
  'packages.c',
  'signs.c',
  'tools.c',
)
