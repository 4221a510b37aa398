core_sources += files(
  'env.c',
  'env_accounts.c',
  'env_downloads.c',
  'env_tools.c',
  'facts.c',
  'run.c',
  'watch.c',
)
