core_sources += files(
  'audit.c',
  'env.c',
  'env_accounts.c',
  'env_cross.c',
  'env_dependencies.c',
  'env_downloads.c',
  'env_emulator.c',
  'env_installed.c',
  'env_tools.c',
  'facts.c',
  'run.c',
  'watch.c',
)
