core_sources += files(
  'document.c',
  'junit.c',
  'log_tail.c',
  'page.c',
  'page_assets.c',
  'report.c',
  'timeline.c',
)
