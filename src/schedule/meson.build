core_sources += files(
  'farm.c',
  'gitlab.c',
  'local.c',
  'ready_queue.c',
  'slots.c',
  'slurm/follow.c',
  'slurm/job.c',
  'slurm/queue.c',
  'slurm/slurm.c',
  'worker.c',
)
