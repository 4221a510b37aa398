found = {}
foreach name, where : {
  'core': ['.', '-not', '-path', './main.c', '-not', '-path', '*/tool/*', '-not', '-path', './run/builtin/*', '-not', '-path', './run/unpack/*', '-not', '-path', './cli/*'],
  'cli': ['.', '(', '-path', './main.c', '-o', '-path', './cli/*', ')'],
  'fetch': ['.', '-path', './fetch/tool/*'],
  'zpkg': ['.', '-path', './zpkg/tool/*'],
  'builtin': ['.', '-path', './run/builtin/*'],
  'unpack': ['.', '-path', './run/unpack/*'],
}
  found += {name: files(run_command('sh', '-c', 'cd "$0" && find "$@" -name "*.c" | sort', meson.current_source_dir(), where, check: true).stdout().split())}
endforeach
main_sources = found['cli']

core = static_library('core', found['core'], include_directories: includes, dependencies: core_deps, pic: true)
core_dep = declare_dependency(link_with: core, include_directories: includes, dependencies: core_deps)
