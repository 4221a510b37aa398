core_sources += files(
  'machine.c',
  'tools.c',
)
