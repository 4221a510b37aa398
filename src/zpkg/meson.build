core_sources += files(
  'adopt.c',
  'component.c',
  'contents.c',
  'describe.c',
  'disk.c',
  'distribution.c',
  'inspect.c',
  'item.c',
  'problems.c',
  'read_dependencies.c',
  'read_package.c',
  'read_publication.c',
  'read_setup.c',
  'sections.c',
)

zpkg_tool_sources = files(
  'tool/generate.c',
  'tool/main.c',
  'tool/tarball.c',
)
