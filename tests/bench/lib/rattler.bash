# SPDX-License-Identifier: GPL-2.0-or-later
# One script as a recipe for exbuild, in tree/, and as one for rattler-build, in yaml/.

RATTLER=$PROJECT/build-conda/rattler/bin/rattler-build
CHANNEL=$PROJECT/build-conda/conda-forge
if [[ ! -x $RATTLER || ! -d $CHANNEL ]]; then
    row 'Beside rattler-build' - '' 'skipped: ./dev bench needs micromamba to install it'
    exit
fi
export RATTLER_CACHE_DIR=$PWD/rattler-cache

# Their script gets its compiler and flags from an activation, and installs into PREFIX. Ours gets
# them from the profile, and installs below IMAGE.
our_variables='PREFIX=${EXPREFIX} DESTDIR=${IMAGE} CPU_COUNT=${EXJOBS}'

# recipes NAME ARCHIVE [DEPENDENCY]... <SCRIPT. ARCHIVE, in sources/, may be -. A dependency is
# `gcc`, the name of another recipe, or CATEGORY/NAME for a package of the channel.
recipes() {
    local name=$1 archive=$2 script dependency specs=() tools='' libraries=''
    script=$(cat)
    for dependency in "${@:3}"; do
        case $dependency in
            gcc) tools='gcc_linux-64, sysroot_linux-64 2.28.*' ;;
            */*) specs+=("$dependency") libraries+="${dependency#*/}, " ;;
            *) specs+=("bench/$dependency") libraries+="$dependency, " ;;
        esac
    done
    mkdir -p "tree/packages/bench/$name" "yaml/$name"
    {
        echo 'SUMMARY=Bench SLOT=0 PLATFORMS=amd64 LICENCES=GPL-2 HOMEPAGE=https://example.org WORK=${WORKBASE}'
        [[ $archive == - ]] || echo "DOWNLOADS='manual: $archive'"
        ((!${#specs[@]})) || echo "DEPENDENCIES='build+run: ${specs[*]}'"
        echo "src_install() { ( set -e; export $our_variables"
        [[ $archive == - ]] || echo 'cd ./*/'
        printf '%s\n); (($? == 0)) || die; }\n' "$script"
    } >"tree/packages/bench/$name/$name-1.exheres-0"
    {
        echo "package: {name: $name, version: '1'}"
        [[ $archive == - ]] || echo "source: {url: 'file://$PWD/sources/$archive'}"
        echo "requirements: {build: [$tools], host: [$libraries], run: [$libraries]}"
        printf 'build:\n  script: |\n    %s\n' "${script//$'\n'/$'\n    '}"
    } >"yaml/$name/recipe.yaml"
}

use_channel() {
    echo 'channels: [conda-forge]' >tree/exbuild.yaml
}

# The commands, which want a target and a recipe.
export OURS="$EXBUILD --repo tree --distdir sources -o ours"
export THEIRS="$RATTLER build --channel $CHANNEL --output-dir theirs"
