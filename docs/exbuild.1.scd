exbuild(1)

# NAME

exbuild - build exheres-0 recipes into mpk, conda and egg packages

# SYNOPSIS

*exbuild* [_OPTION_]... _TARGET_...

*exbuild* *--check*|*--metadata* [_OPTION_]... [_TARGET_]...

# DESCRIPTION

*exbuild* reads a recipe, fetches its sources, runs its phases in a sandbox
that needs no root, and packs the result for mmpack, conda and egginst.
A folder of recipes is called a tree. Dependencies that are in the same tree are
built first, and others can come from conda channels. A package whose inputs have not changed is taken from the cache.

Before it writes a package, *exbuild* reads its files and starts its programs in
a bare system, which has little more than the package's run-time dependencies.
A fault that shows there is a finding. It fails the build, unless *--accept* or
_accept:_ in _exbuild.yaml_ names its kind.

A _TARGET_ says what to build. _cat/pkg-1.23_ is that version of the package
_pkg_ in the category _cat_. _cat/pkg_ is its highest version that is not
masked, and _pkg_ alone will do if only one category has that name. A target can
also have conditions, as in _cat/pkg:2[>=2.1]_, or be the path of a recipe.

@OPTIONS@

# ENVIRONMENT

*XDG_CACHE_HOME*
	The cache is the folder _exbuild_ in this folder, which is _~/.cache_ by
	default.

*SOURCE_DATE_EPOCH*
	The time stamp of the files in the packages. The default is the start of
	the year 2000.

_reference/environment.md_ in the manual lists the others: those for mirrors,
proxies, certificates, the remote cache and *--publish*.

# FILES

_exbuild.yaml_
	The settings, at the root of the tree. _reference/settings.md_ lists them.

_exbuild.lock_
	The packages that were chosen from channels.

# EXIT STATUS

*0*
	Success.

*1*
	A build failed, a package has findings, a recipe is broken, or the check
	found an error.

*2*
	The command line is wrong, or a target does not exist.

# SEE ALSO

*exheres-0*(5), and the manual in _share/doc/exbuild_. There, _start/recipes.md_ is
the place to start, _explanation/verifying.md_ lists the kinds of finding, and _reference/json.md_
describes the output of *--json*.
