core_sources += files(
  'audit.c',
  'content.c',
  'elf.c',
  'entries.c',
  'facts.c',
  'lookup.c',
  'paths.c',
  'permitted.c',
  'prefix.c',
  'runpath.c',
  'scan.c',
  'text.c',
)
