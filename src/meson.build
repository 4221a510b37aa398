core_sources = []
main_sources = files('main.c')

subdir('check')
subdir('cli')
subdir('fetch')
subdir('image')
subdir('pack')
subdir('plan')
subdir('recipe')
subdir('repo')
subdir('report')
subdir('run')
subdir('syntax')
subdir('util')
subdir('zpkg')

core = static_library('core', core_sources, include_directories: includes, dependencies: core_deps, pic: true)
core_dep = declare_dependency(link_with: core, include_directories: includes, dependencies: core_deps)
