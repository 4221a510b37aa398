scdoc = find_program('scdoc', required: false)

foreach completion : [
  ['bash', 'exbuild', 'bash-completion/completions'],
  ['zsh', '_exbuild', 'zsh/site-functions'],
]
  custom_target(
    output: completion[1],
    command: [exbuild, '--generate', completion[0]],
    capture: true,
    install: true,
    install_dir: get_option('datadir') / completion[2],
  )
endforeach

if scdoc.found()
  options_page = custom_target(output: 'options.scd', command: [exbuild, '--generate', 'man'], capture: true)
  foreach page : [['exbuild', '1'], ['exheres-0', '5']]
    custom_target(
      input: ['.'.join(page) + '.scd', options_page],
      output: '.'.join(page),
      command: ['sh', '-c', 'sed -e "/^.OPTIONS.$/{r $2" -e "d}" "$1" | "$0"', scdoc, '@INPUT@'],
      capture: true,
      install: true,
      install_dir: get_option('mandir') / 'man' + page[1],
    )
  endforeach
endif

install_subdir('.',
  install_dir: get_option('datadir') / 'doc/exbuild',
  strip_directory: true,
  exclude_files: ['meson.build', 'exbuild.1.scd', 'exheres-0.5.scd'],
)
