core_sources += files(
  'audit.c',
  'content.c',
  'elf.c',
  'entries.c',
  'lookup.c',
  'paths.c',
  'permitted.c',
  'runpath.c',
  'scan.c',
  'text.c',
)
