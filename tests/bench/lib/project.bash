# SPDX-License-Identifier: GPL-2.0-or-later
# A small autotools project, for the rows that have no real ones.

# small_project FOLDER: writes FOLDER/p.tar.gz, whose program is p.
small_project() {
    mkdir -p "$1/p"
    printf '%s\n' 'AC_INIT([p], [1])' 'AM_INIT_AUTOMAKE([foreign])' AC_PROG_CC 'AC_CHECK_FUNCS([strdup])' \
        'AC_CONFIG_FILES([Makefile])' AC_OUTPUT >"$1/p/configure.ac"
    printf '%s\n' 'bin_PROGRAMS = p' 'p_SOURCES = p.c' >"$1/p/Makefile.am"
    {
        printf 'int f%d(int x) { int s = 0; while (x--) s += x * x ^ s; return s; }\n' {1..300}
        echo 'int main(void) { return 0; }'
    } >"$1/p/p.c"
    (cd "$1/p" && autoreconf -i) &>/dev/null
    tar -C "$1" -czf "$1/p.tar.gz" p
}
