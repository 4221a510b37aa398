project('exbuild', 'c',
  version: '0.3.0',
  license: 'GPL-2.0-or-later',
  meson_version: '>=0.63',
  default_options: ['c_std=c11', 'warning_level=2', 'buildtype=debugoptimized', 'b_lundef=false'],
)

cc = meson.get_compiler('c')

add_project_arguments(
  '-D_GNU_SOURCE', '-D_FILE_OFFSET_BITS=64',
  '-ffunction-sections', '-fdata-sections', '-fvisibility=hidden', '-fstack-protector-strong',
  '-Wshadow', '-Wformat=2', '-Wstrict-prototypes', '-Wmissing-prototypes', '-Wvla', '-Wundef',
  '-Wwrite-strings', '-Wpointer-arith', '-Wno-format-nonliteral',
  '-Wno-missing-field-initializers',
  language: 'c',
)
# musl gives a thread 128 KiB of stack unless the program asks for more.
add_project_link_arguments('-Wl,--gc-sections', '-Wl,-z,relro', '-Wl,-z,stack-size=8388608', language: 'c')

library_dir = get_option('libexecdir') / 'exbuild'

config = configuration_data()
config.set_quoted('EXBUILD_VERSION', meson.project_version())
up_from_bindir = []
foreach part : get_option('bindir').split('/')
  up_from_bindir += '..'
endforeach
config.set_quoted('LIBRARY_FROM_BINDIR', '/'.join(up_from_bindir) / library_dir)
configure_file(output: 'config.h', configuration: config)

includes = include_directories('.', 'src')

cc.has_header('uthash.h', required: true, include_directories: includes)
archive_dep = dependency('libarchive', version: '>=3.4')
bash = dependency('bash', version: '>=5.1', include_type: 'system')
bash_version = bash.version().split('-')[0].split('.')
bash_dep = declare_dependency(
  dependencies: bash.partial_dependency(compile_args: true, includes: true),
  compile_args: '-DBUILT_FOR_BASH=@0@'.format(bash_version[0].to_int() * 100 + bash_version[1].to_int()),
)
curl_dep = dependency('libcurl', version: '>=7.74')

core_deps = [
  archive_dep,
  cc.find_library('bz2'),
  cc.find_library('m'),
  dependency('iconv'),
  dependency('jansson'),
  dependency('libcrypto', version: '>=1.1.1'),
  dependency('libelf'),
  dependency('libzstd'),
  dependency('threads'),
  dependency('yaml-0.1'),
  dependency('zlib'),
]

subdir('sandbox')
core_deps += sandbox_dep
subdir('src')
subdir('libexec')

exbuild = executable('exbuild', main_sources, dependencies: core_dep, install: true)

subdir('docs')
subdir('tests')
