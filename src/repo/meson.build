core_sources += files(
  'builtin_profile.c',
  'conf.c',
  'config.c',
  'defaults.c',
  'masks.c',
  'profile.c',
  'tree.c',
  'wishes.c',
  'workspace.c',
  'yaml.c',
)
