# SPDX-License-Identifier: GPL-2.0-or-later
# The command line, and an installed exbuild.

load ../lib/common

@test "--help and --version" {
    run -0 exbuild --version
    [[ $output == 'exbuild '[0-9]*.*.* ]]
    run -0 exbuild --help
    has '-k, --keep-going'
    has 'source-time=10s'
    same "$(awk 'length > 80' <<<"$output")" ''
}

@test "a wrong call has status 2 and says what to do" {
    run -2 exbuild --keep-goin test/pkg
    has --keep-going
    run -2 exbuild -j none test/pkg
    has --jobs
    run -2 exbuild -f rpm test/pkg
    has conda-v2
    run -2 exbuild --check --plan
    has --plan
    run -2 exbuild --write-baseline test/pkg
    has --check
    run -2 exbuild --output
    has --output
    run -2 exbuild
}

@test "output that cannot be written is a failure" {
    recipe test/pkg-1 </dev/null
    run -1 bash -c '"$EXBUILD" --metadata >/dev/full'
    has 'No space left'
}

@test "the manual page and both completions know every option of --help" {
    local kind option text options
    options=$(exbuild --help | sed -n 's/^  \(-., \|    \)\?--\([a-z-]*\).*/\2/p')
    (($(wc -l <<<"$options") > 40))
    for kind in man bash zsh; do
        text=$(exbuild --generate "$kind" | tr -d "\\\\")
        for option in $options; do has "--$option" "$text"; done
    done
    exbuild --generate zsh | zsh -n
}

@test "the manual has the options of today, every key of exbuild.yaml and every kind of finding" {
    local word words
    exbuild --generate markdown | diff "$PROJECT/docs/reference/commands.md" -

    echo 'zzzzzzzzzzzz: 1' >exbuild.yaml
    run -1 exbuild --metadata
    words=${output##*use one of: }
    has toolchain "$words"
    for word in ${words//,/}; do has "| \`$word\` |" "$(<"$PROJECT/docs/reference/settings.md")"; done

    run -2 exbuild --accept zzzzzzzzzzzz
    words=${output##*choose from }
    has file-clash "$words"
    for word in ${words//,/}; do has "\`$word\`" "$(<"$PROJECT/docs/explanation/verifying.md")"; done
}

@test "bash completes options and their values" {
    exbuild --generate bash >../completion
    complete_line() {
        bash -c 'source ../completion; COMP_WORDS=("$@") COMP_CWORD=$(($# - 1)); _exbuild exbuild "${@: -1}" "${@: -2:1}"; echo "${COMPREPLY[*]}"' - "$@"
    }
    same "$(complete_line exbuild --keep)" --keep-going
    same "$(complete_line exbuild --report sa)" sarif
}

@test "an installed exbuild builds an example from any prefix" {
    local build=${PLAIN_EXBUILD:-$EXBUILD} prefix="$BATS_TEST_TMPDIR/moved here"
    run -0 meson install --quiet --no-rebuild -C "${build%/*}" --destdir "$BATS_TEST_TMPDIR/root"
    mv "$BATS_TEST_TMPDIR/root/usr/local" "$prefix"
    same "$(find "$prefix" -type l -lname '/*')" ''
    ls "$prefix"/share/{man/man1/exbuild.1,man/man5/exheres-0.5,bash-completion/completions/exbuild,zsh/site-functions/_exbuild}
    cp -r "$PROJECT/examples/." .

    run -0 strace -f -qq -e trace=%file -o ../trace "$prefix/bin/exbuild" --offline app-misc/greet
    ls dist/mpk/greet*.mpk
    run -1 grep -F "\"$PROJECT/" ../trace
}

@test "the manual has each limit of --limit, with its default" {
    local name value count=0
    while IFS='=' read -r name value; do
        tr -d , <"$PROJECT/docs/reference/limits.md" | grep "\`$name\`" | grep -qw "${value/#1m/60s}"
        count=$((count + 1))
    done < <(exbuild --help | sed -n '/^Limits on/,$p' | grep -oE '^ +[a-z-]+=\w+' | tr -d ' ')
    ((count > 10))
}
