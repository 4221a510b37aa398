cmocka = dependency('cmocka', required: get_option('tests'))

unit_tests = [
  'pack_bzip2', 'pack_version', 'parts', 'sandbox', 'slurm', 'spec', 'expression', 'version',
]
fuzzers = [
  'author', 'channel', 'conf', 'config', 'defaults', 'elf', 'expression', 'image_manifest', 'manifest',
  'package_text', 'pe', 'records', 'reply', 'result', 'secrets', 'shell', 'spec', 'store', 'system',
  'version', 'zpkg',
]

foreach name : cmocka.found() ? unit_tests : []
  test(name, executable('unit-' + name, 'unit' / name + '.c', dependencies: [core_dep, cmocka]))
endforeach

foreach name : fuzzers
  sources = ['fuzz' / name + '.c']
  deps = [core_dep]
  if name == 'reply'
    sources += [curl_sources, files('../src/fetch/tool/encoding.c')]
    deps += curl_dep
  endif
  if get_option('fuzz')
    executable('fuzz-' + name, sources, dependencies: deps, link_args: '-fsanitize=fuzzer')
  elif cmocka.found()
    # Compiled in every test build, so that the linters see them and they cannot rot.
    static_library('fuzz-' + name, sources[0], dependencies: deps)
  endif
endforeach
