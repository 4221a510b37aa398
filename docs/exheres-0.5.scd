exheres-0(5)

# NAME

exheres-0 - the recipes that exbuild builds

# SYNOPSIS

_TREE_/packages/_CATEGORY_/_NAME_/_NAME_-_VERSION_.exheres-0

# DESCRIPTION

A recipe is a bash file that says how to build one version of one package. Its
global scope, the part outside any function, sets variables that describe the
package. It may also load exlibs, which are libraries of shared bash code, with
*require*.

```
SUMMARY="Says hello"
HOMEPAGE="https://example.org/hello"
DOWNLOADS="https://example.org/hello/${PNV}.tar.gz"
LICENCES="MIT"
SLOT="0"
PLATFORMS="~amd64"
MYOPTIONS="nls"
DEPENDENCIES="build+run: nls? ( sys-devel/gettext )"

DEFAULT_SRC_CONFIGURE_OPTION_ENABLES=( nls )
```

# PHASES

A build is a series of steps, called phases. A recipe replaces a phase by
defining a function of that name, in which *default* runs what exbuild would
have done. After the files in *DOWNLOADS* have been fetched, the phases run in
this order:

*src_fetch_extra*
	Fetches what a URL cannot name, such as a git checkout. No other phase
	has the network.

*pkg_pretend*
	Checks that the build can work.

*pkg_setup*
	Sets things up for the later phases.

*src_unpack*
	Unpacks the downloads.

*src_prepare*
	Applies patches.

*src_configure*
	Runs _configure_.

*src_compile*
	Runs make.

*src_test*
	Runs the package's tests, unless *--skip-tests* is given.

*src_test_expensive*
	Runs slow tests, only if they are asked for, as by *--expensive-tests*.

*src_install*
	Installs the files into the folder *${IMAGE}*, from which the packages
	are made.

*pkg_verify*
	Tries the package once it is installed in a new prefix, beside its run-time
	dependencies alone, unless *--skip-tests* is given. With or without this
	phase, *exbuild* starts each program there, so whatever a program needs must
	be in *DEPENDENCIES* under _run_.

Within *${IMAGE}*, a recipe uses the standard paths: _/usr/$(exhost --target)_
for programs and libraries, and _/usr/share_, _/etc_ and _/var_ for the rest.
exbuild then makes the packages work in whichever folder they are installed.

*pkg_preinst*, *pkg_postinst*, *pkg_prerm* and *pkg_postrm* run on the user's
machine, when the package is installed or removed.

# SEE ALSO

*exbuild*(1). In _share/doc/exbuild_, _start/recipes.md_ is the guide,
_reference/exheres.md_ lists every variable, phase and helper, and _reference/glossary.md_
explains the words.
