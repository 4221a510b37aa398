core_sources += files(
  'catalog.c',
  'conflicts.c',
  'graph.c',
  'host.c',
  'notes.c',
  'order.c',
  'portable_hints.c',
  'resolve.c',
  'select.c',
  'select_name.c',
  'since.c',
  'since_git.c',
)
