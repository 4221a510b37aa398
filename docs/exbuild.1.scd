exbuild(1)

# NAME

exbuild - build exheres-0 recipes into mpk, conda and egg packages

# SYNOPSIS

*exbuild* [_OPTION_]... _TARGET_...

*exbuild* *--check*|*--metadata* [_OPTION_]... [_TARGET_]...

# DESCRIPTION

*exbuild* reads a recipe, fetches its sources, runs its phases in a sandbox
that needs no root, and packs the result for mmpack, conda and egginst.
Dependencies from the same tree are built first. What has not changed comes
from the cache.

A _TARGET_ is _cat/pkg-1.23_; _cat/pkg_, for its best version; _pkg_, if that
is unique; a spec such as _cat/pkg:2[>=2.1]_; or a recipe's path.

@OPTIONS@

# ENVIRONMENT

*XDG_CACHE_HOME*
	Holds the cache, as _exbuild_. The default is _~/.cache_.

*SOURCE_DATE_EPOCH*
	The time that packages carry. The default is the start of the year 2000.

*NO_COLOR*
	Turns colours off.

*http_proxy*, *https_proxy*, *ftp_proxy*, *all_proxy*, *no_proxy*, *SSL_CERT_FILE*
	Apply to downloads. No other variable of the caller reaches a recipe.

# EXIT STATUS

*0*
	Success.

*1*
	A build failed, a recipe is broken, or the check found an error.

*2*
	A wrong call, or a missing target.

# SEE ALSO

*exheres-0*(5), and the manual in _share/doc/exbuild_.
