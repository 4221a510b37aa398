exheres-0(5)

# NAME

exheres-0 - the recipes that exbuild builds

# SYNOPSIS

_TREE_/packages/_CATEGORY_/_NAME_/_NAME_-_VERSION_.exheres-0

# DESCRIPTION

A recipe is a bash file. Its global scope sets variables that describe the
package, and may *require* exlibs. Its functions replace the default phases.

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

A build runs *pkg_pretend*, *src_fetch_extra*, *pkg_setup*, *src_unpack*,
*src_prepare*, *src_configure*, *src_compile*, *src_test* and *src_install*.
Within one, *default* runs what exbuild would have done.

*pkg_preinst*, *pkg_postinst*, *pkg_prerm* and *pkg_postrm* run where the
package is installed.

A recipe installs into *${IMAGE}* under the standard paths:
_/usr/$(exhost --target)_, _/usr/share_, _/etc_ and _/var_. The packages work
in any prefix.

# SEE ALSO

*exbuild*(1). In _share/doc/exbuild_, _recipes.md_ is the guide, and
_reference.md_ lists every variable, phase and helper.
