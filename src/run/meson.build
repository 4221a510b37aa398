core_sources += files(
  'cell.c',
  'phase.c',
  'run.c',
  'stage.c',
  'stage_accounts.c',
  'stage_downloads.c',
  'stage_tools.c',
  'trouble.c',
  'variables.c',
  'watch.c',
)

builtin_sources = files(
  'builtin/channel.c',
  'builtin/finish.c',
  'builtin/install.c',
  'builtin/prefix.c',
  'builtin/process.c',
  'builtin/shell.c',
  'builtin/shortcut.c',
  'builtin/source.c',
  'builtin/state.c',
  'builtin/subcommands.c',
  'builtin/version.c',
)

unpack_sources = files('builtin/shell.c', 'unpack/unpack.c')
