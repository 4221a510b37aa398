cmocka = dependency('cmocka', required: get_option('tests'))

foreach kind : ['unit', 'fuzz']
  foreach source : run_command('sh', '-c', 'cd "$0" && ls "$1"/*.c', meson.current_source_dir(), kind, check: false).stdout().split()
    name = kind + '-' + fs.stem(source)
    if kind == 'unit' and cmocka.found()
      test(name, executable(name, source, dependencies: [core_dep, cmocka]))
    elif kind == 'fuzz' and get_option('fuzz')
      executable(name, source, dependencies: core_dep, link_args: '-fsanitize=fuzzer')
    elif kind == 'fuzz' and cmocka.found()
      # Compiled in every test build, so that the linters see them and they cannot rot.
      static_library(name, source, dependencies: core_dep)
    endif
  endforeach
endforeach
