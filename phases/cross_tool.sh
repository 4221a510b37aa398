#!/bin/sh
# SPDX-License-Identifier: GPL-2.0-or-later
# In a cross build, the compilers of both machines are links to this file. It shows each the headers
# and libraries of its own machine only. The environment describes the target's.

name=${0##*/}
tool=${name#"${EXBUILD_TARGET:?the environment of the build is gone}"-}

if [ "${tool}" = "${name}" ]; then
    unset C_INCLUDE_PATH CPLUS_INCLUDE_PATH LIBRARY_PATH LD_RUN_PATH EXBUILD_LINKER_PREFIX
    unset PKG_CONFIG_PATH PKG_CONFIG_LIBDIR
    if [ -n "${EXBUILD_NATIVE}" ]; then
        export C_INCLUDE_PATH="${EXBUILD_NATIVE}/include" CPLUS_INCLUDE_PATH="${EXBUILD_NATIVE}/include"
        export LIBRARY_PATH="${EXBUILD_NATIVE}/lib" LD_RUN_PATH="${EXBUILD_NATIVE}/lib"
        export PKG_CONFIG_PATH="${EXBUILD_NATIVE}/lib/pkgconfig:${EXBUILD_NATIVE}/share/pkgconfig"
    fi
    exec "${EXBUILD_TOOLS}/build/${name#"${CHOST}"-}" "$@"
fi

is_hosts_folder() {
    case $1/ in
        *..* | /usr/lib/gcc/*-mingw32/* | /usr/lib/gcc-cross/*) return 1 ;;
        /usr/include/* | /usr/local/include/* | /lib/* | /lib64/* | /usr/lib/* | /usr/lib64/* | /usr/local/lib*/*) ;;
        "/usr/${CHOST}"/* | /usr/host/*) ;;
        *) return 1 ;;
    esac
}

# Makefiles and scripts such as xml2-config name the host's folders.
filter=
case " $* " in *' -'[ILi]*/usr/* | *' -'[ILi]*/lib*) filter=yes ;; esac
if [ -n "${filter}" ]; then
    option=
    for argument; do
        shift
        case ${option}${argument} in
            -I | -L | -isystem | -idirafter)
                option=${argument}
                continue
                ;;
            -I/* | -L/* | -isystem/* | -idirafter/*)
                if is_hosts_folder "/${argument#*/}"; then
                    echo "${name}: left out ${option}${argument}, which is the host's" >&2
                    option=
                    continue
                fi
                ;;
        esac
        set -- "$@" ${option:+"${option}"} "${argument}"
        option=
    done
    set -- "$@" ${option:+"${option}"}
fi

# Given a linker's option, a compiler would link although it was only asked a question.
linker=-Wl, links=
[ "${tool#ld}" = "${tool}" ] || linker=
for argument; do
    case ${argument} in
        -c | -S | -E | -M | -MM | c-header | c++-header | *.h | *.hpp) links= && break ;;
        -*) ;;
        *) links=yes ;;
    esac
done
# A cross compiler does not read LIBRARY_PATH.
if [ -n "${links}" ] && [ "${tool}" != cpp ]; then
    set -f
    IFS=:
    for folder in ${LIBRARY_PATH}; do
        set -- "$@" "-L${folder}" "${linker}-rpath-link=${folder}"
    done
    for folder in ${EXBUILD_RUNTIME}; do
        set -- "$@" "${linker}-rpath-link=${folder}"
    done
fi

export EXBUILD_LINKER_PREFIX="${EXBUILD_TOOLS}/target/"
[ -n "${linker}" ] || EXBUILD_CCACHE=
exec ${EXBUILD_CCACHE:+"${EXBUILD_CCACHE}"} "${EXBUILD_LINKER_PREFIX}${tool}" \
    ${EXBUILD_SYSROOT:+"--sysroot=${EXBUILD_SYSROOT}"} "$@"
