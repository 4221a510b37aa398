# SPDX-License-Identifier: GPL-2.0-or-later
# --new: reads an archive, and answers src/author/survey.c with a recipe for it. Nothing of the sources is run.

unset LD_PRELOAD
export PATH=$1
scratch=$2 source=$3 source_name=$4 of_folder=$5 url=$6 as=$7 author=$8 platform=$9
parts=${BASH_SOURCE[0]%/*}
shopt -s extglob nullglob
shopt -u patsub_replacement 2>/dev/null
# Tools may complain of files that a project lacks.
exec 3>&1 4>&2 >/dev/null 2>&1 </dev/null

todo=() body=()

# shellcheck source=/dev/null
for part in describe needs systems recipe; do
    source "${parts}/${part}.bash"
done

# send KEY TEXT
send() {
    printf '%s %s\0' "$1" "$2" >&3
}

# refuse CAUSE ADVICE
refuse() {
    echo "$1; $2" >&4
    exit 1
}

# Sets `stem` and `suffix`. The unpacker goes by the suffix, which an address need not have.
split_source_name() {
    local magic
    stem=${source_name%%.@(tar.+([a-zA-Z0-9])|tar|tgz|tbz|tbz2|txz|zip|7z)}
    suffix=${source_name#"${stem}".}
    [[ ${stem} == "${source_name}" || -n ${of_folder} ]] || return 0
    stem=${source_name%.crate}
    magic=$(od -An -N4 -tx1 "${source}")
    case ${magic// /} in
        1f8b*) suffix=tar.gz ;;
        425a68*) suffix=tar.bz2 ;;
        fd377a58) suffix=tar.xz ;;
        28b52ffd) suffix=tar.zst ;;
        504b*) suffix=zip ;;
        *) suffix=tar ;;
    esac
}

# Enters the sources, and sets `top` to their folder in the archive, if they have one.
unpack_sources() {
    local entries link
    mkdir "${scratch}"/sources && cd "${scratch}"/sources && ln -s "${source}" ../"archive.${suffix}" &&
        enable -f "${EXBUILD_LIB}"/unpack.so __ex_unpack || exit
    __ex_unpack extract ../"archive.${suffix}" ||
        refuse "${__ex_error}" "--new takes a tar or zip archive, or a folder"
    chmod -R u+rwX .
    entries=(*)
    ((${#entries[@]})) || refuse "it has no files" "give the project's sources"
    if ((${#entries[@]} == 1)) && [[ -d ${entries[0]} && ! -L ${entries[0]} ]]; then
        top=${entries[0]}
        cd "./${top}" || exit
    fi
    # What a link leads to outside the sources must not get into the recipe.
    while IFS= read -rd '' link; do
        [[ $(realpath "${link}") == "$(pwd -P)"/* ]] || rm "${link}"
    done < <(find . -type l -print0)
}

# Undoes what editors do, as for a recipe, so that no reader of a build file has to know of it.
normalise_sources() {
    local file copy fd

    enable -f "${EXBUILD_LIB}"/builtin.so __ex || exit
    while IFS= read -rd '' file; do
        __ex open copy "${file}" || continue
        [[ ${copy} != "${file}" ]] || continue
        cat <"${copy}" >"${file}" || exit
        fd=${copy##*/}
        exec {fd}<&-
    done < <(find . -mindepth 1 -maxdepth 5 "${NOT_SHIPPED[@]}" -type f -size -2000k \
        ! -name '*.[cho]' ! -name '*.[ch]pp' ! -name '*.go' ! -name '*.rs' -print0)
}

split_source_name
unpack_sources
normalise_sources
load_known
choose_system
"read_${system}"
choose_identity
choose_forge
read_documents
[[ -z ${subfolder} ]] || { cd .. && read_documents && cd "./${subfolder}"; } || exit
"plan_${system}"
write_recipe
