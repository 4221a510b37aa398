core_sources += files(
  'label.c',
  'name.c',
  'shell.c',
  'shell_word.c',
  'spec.c',
  'tree.c',
  'tree_parse.c',
  'version.c',
)
