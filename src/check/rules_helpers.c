// SPDX-License-Identifier: GPL-2.0-or-later
// Rules about which helpers and phase functions are called, and where.
#include "check/call.h"
#include "check/check.h"

#include "util/str.h"

enum {
	BANNED,
	WRONG_PHASE,
	INSTALL_PHASE,
	MISSPELT_PHASE,
	DOUBLED_IMAGE
};

static const struct rule rules[] = {
	[BANNED] = {"banned-helper", SEVERITY_ERROR, "A helper that exheres-0 bans",
                    "Calling one of Gentoo's `use`, `einstall`, `dohtml`, `dosed`, `fperms` and "
                    "their like stops the build, and so does `strip` in `src_install`. The message "
                    "names the replacement."},
	[WRONG_PHASE] = {"wrong-phase", SEVERITY_ERROR,
                         "A helper or a phase function is called where it fails",
                         "`econf` belongs to `src_configure`, `expatch` to `src_prepare`, and "
                         "`exdirectory` and `exvolatile` to `pkg_setup`. One phase cannot call "
                         "another's function. `default`, the helpers that build or install, and "
                         "questions about options have no meaning in global scope. Move the call."},
	[INSTALL_PHASE] = {"early-install", SEVERITY_WARNING,
                           "An install helper outside src_install",
                           "`dobin`, `doins` and their like write to the image, which is filled in "
                           "`src_install`. Move the call there."},
	[MISSPELT_PHASE] =
		{"misspelt-phase", SEVERITY_WARNING, "A function is named almost like a phase",
                 "Nothing calls it, so its work is silently left out. Correct the name."},
	[DOUBLED_IMAGE] = {"doubled-image", SEVERITY_WARNING,
                           "${IMAGE} is given to a helper that adds it",
                           "`dodir`, `keepdir`, `dosym`, `insinto` and their like take paths as "
                           "they will be once installed. Leave `${IMAGE}` out."},
};

static const struct {
	const char *names, *instead;
} banned[] = {
	{"use", "use 'option'"},
	{"useq", "use 'optionq'"},
	{"usev", "use 'optionv'"},
	{"use_enable", "use 'option_enable'"},
	{"use_with", "use 'option_with'"},
	{"einstall", "use 'emake DESTDIR=\"${IMAGE}\" install'"},
	{"dohard", "use 'dosym'"},
	{"dohtml", "use 'dodoc -r'"},
	{"donewins", "use 'newins'"},
	{"dosed", "use 'edo sed -i' on the file in \"${IMAGE}\""},
	{"fperms", "use 'edo chmod' on the file in \"${IMAGE}\""},
	{"fowners", "use 'edo chown' on the file in \"${IMAGE}\""},
	{"portageq", "use 'has_version' or 'best_version'"},
	{"ecompress ecompressdir prepall prepallstrip prepstrip prepallman prepman prepallinfo "
         "prepinfo "
         "prepdocs prepalldocs",
         "remove it: exbuild strips the image, and leaves documents uncompressed"},
};

#define INSTALL_HELPERS                                                                          \
	"dobin dosbin doins doexe dolib dolib.a dolib.so doman doinfo domo dodoc dodir dosym "   \
	"doconfd "                                                                               \
	"doenvd doinitd newbin newsbin newins newexe newlib.a newlib.so newman newdoc newconfd " \
	"newenvd "                                                                               \
	"newinitd herebin heresbin hereins hereconfd hereenvd hereinitd keepdir emagicdocs"

static const struct {
	const char *names;
	unsigned phases;
} confined[] = {
	{"econf", PHASES_CONFIGURE},
	{"expatch", PHASES_PREPARE},
	{"exdirectory exvolatile", PHASES_SETUP},
	{"default option optionq optionv option_enable option_with has_version best_version "
         "expecting_tests emake unpack " INSTALL_HELPERS,
         PHASES_ANY},
};

struct site {
	struct check *check;
	struct spot spot;
	struct call call;
	unsigned phases;
};

static bool is_defined(const struct site *site)
{
	vec_each (user, &site->spot.source->users) {
		sources files = check_sources_of(site->check, *user);
		vec_each (file, &files)
			if (source_defines(*file, site->call.name))
				return true;
	}
	return source_defines(site->spot.source, site->call.name);
}

static void check_banned(const struct site *site)
{
	const char *name = site->call.name;
	for (size_t i = 0; i < ARRAY_SIZE(banned); i++)
		if (has_word(banned[i].names, name) && !is_defined(site))
			check_report(site->check, &rules[BANNED], site->spot, "'%s' is banned; %s",
			             name, banned[i].instead);
	if (site->phases == PHASES_INSTALL && streq(name, "strip") && !is_defined(site))
		check_report(
			site->check, &rules[BANNED], site->spot,
			"'strip' is banned in src_install; remove it: exbuild strips the image");
}

// A function of another phase that this file or exbuild defines checks who calls it.
static unsigned phase_of_callee(const struct site *site)
{
	const char *name = site->call.name;
	const char *rest = skip_prefix(name, "default_");
	unsigned phase = phase_named(rest ? rest : name);
	if (phase || !phase_ending(name))
		return phase;
	vec_each (user, &site->spot.source->users)
		vec_each (exlib, &(*user)->exlibs)
			if ((rest = skip_prefix(name, exlib->name)) && *rest == '_' &&
			    phase_named(rest + 1))
				return phase_named(rest + 1);
	return 0;
}

static void check_phase(const struct site *site)
{
	const char *name = site->call.name;
	unsigned allowed = phase_of_callee(site);
	for (size_t i = 0; i < ARRAY_SIZE(confined) && !allowed; i++)
		if (has_word(confined[i].names, name) && !source_defines(site->spot.source, name))
			allowed = confined[i].phases;
	if (!allowed || !site->phases)
		return;
	if (!(site->phases & allowed))
		check_report(site->check, &rules[WRONG_PHASE], site->spot,
		             "'%s' cannot be called in %s; move it to %s", name,
		             phase_name(site->phases),
		             allowed == PHASES_ANY ? "a phase's function" : phase_name(allowed));
	else if (!(site->phases & (PHASES_INSTALL | PHASES_PREINST)) &&
	         has_word(INSTALL_HELPERS, name))
		check_report(site->check, &rules[INSTALL_PHASE], site->spot,
		             "'%s' is called in %s; move it to src_install", name,
		             phase_name(site->phases));
}

static void check_image_argument(const struct site *site)
{
	const struct call *call = &site->call;
	vec_each (word, &call->arguments)
		if (starts_with(word->value, "${IMAGE}") &&
		    has_word("dodir keepdir dosym into insinto exeinto docinto", call->name))
			check_report(
				site->check, &rules[DOUBLED_IMAGE],
				(struct spot){site->spot.source, word->offset},
				"'%s' takes a path as it will be once installed; remove ${IMAGE}",
				call->name);
}

static bool is_mentioned(const struct source *source, const struct script_function *function)
{
	vec_each (word, &source->script.words)
		if (word->offset != function->offset && streq(word->value, function->name))
			return true;
	return false;
}

// The phase whose name this one is nearly, or has under the wrong prefix.
static const char *meant_phase(struct arena *arena, const char *name)
{
	strv phases = phase_functions(arena);
	bool prefixed = starts_with(name, "src_") || starts_with(name, "pkg_");
	vec_each (phase, &phases)
		if (prefixed && streq(*phase + 4, name + 4))
			return *phase;
	strv near = nearest_words(arena, name, &phases);
	return near.n && (prefixed || (name[3] && streq(near.v[0] + 4, name + 4))) ? near.v[0]
	                                                                           : NULL;
}

static void check_function_name(struct check *check, struct source *source,
                                const struct script_function *function)
{
	const char *name = function->name;
	const char *rest = source->exlib ? skip_prefix(name, source->exlib) : NULL;
	if (rest && *rest == '_')
		name = rest + 1;
	if (source_phases(source, function) || strlen(name) < 4 || !strchr("_-", name[3]))
		return;
	autoarena struct arena scratch = {0};
	const char *meant = meant_phase(&scratch, name);
	if (meant && !is_mentioned(source, function))
		check_report(check, &rules[MISSPELT_PHASE], (struct spot){source, function->offset},
		             "'%s' is not a phase, and nothing here calls it; did you mean %.*s%s?",
		             function->name, (int)(name - function->name), function->name, meant);
}

static void check_calls(struct check *check, struct source *source)
{
	vec_each (command, &source->script.commands) {
		struct call call = call_of(*command);
		struct site site = {check,
		                    {source, call.offset},
		                    call,
		                    source_phases(source, (*command)->function)};
		check_banned(&site);
		check_phase(&site);
		check_image_argument(&site);
	}
	vec_each (function, &source->script.functions)
		check_function_name(check, source, *function);
}

const struct family family_helpers = {"Helpers and phases", rules, ARRAY_SIZE(rules),
                                      .check_source = check_calls};
