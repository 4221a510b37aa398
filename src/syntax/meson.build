core_sources += files(
  'assignment.c',
  'label.c',
  'name.c',
  'phase.c',
  'prefix.c',
  'script.c',
  'script_word.c',
  'shebang.c',
  'spec.c',
  'tree.c',
  'tree_parse.c',
  'version.c',
)
