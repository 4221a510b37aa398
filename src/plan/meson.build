core_sources += files(
  'catalog.c',
  'conflicts.c',
  'graph.c',
  'notes.c',
  'order.c',
  'resolve.c',
  'select.c',
  'select_name.c',
  'since.c',
  'since_git.c',
)
