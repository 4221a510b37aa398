core_sources += files(
  'channel.c',
  'deliver.c',
  'disk.c',
  'outcome.c',
  'output.c',
  'pending_index.c',
  'pipeline.c',
  'prune.c',
  'stage.c',
  'tasks.c',
  'verify.c',
  'work_folder.c',
)
