core_sources += files(
  'label.c',
  'name.c',
  'spec.c',
  'tree.c',
  'tree_parse.c',
  'version.c',
)
