// SPDX-License-Identifier: GPL-2.0-or-later
#include "repo/channels.h"

#include "util/path.h"
#include "util/str.h"

#include <stdlib.h>
#include <string.h>

#define NAME_CHARACTERS LETTERS DIGITS "._-"

bool channel_is_folder(const char *text)
{
	return *text == '/' || *text == '.';
}

// As for a file: URL of a recipe.
static bool is_open_to_trees(const struct settings *settings, const trees *given,
                             const char *folder)
{
	vec_each (tree, given) {
		const char *inside = path_inside(folder, (*tree)->root);

		if (inside && *inside != '.' && !strstr(inside, "/."))
			return true;
	}
	vec_each (exposed, &settings->system.exposed)
		if (path_inside(folder, *exposed))
			return true;
	return strv_has(&settings->channels, folder);
}

// A relative folder starts at `base`.
static struct error *read_channel(struct arena *arena, const char *text, const char *base,
                                  const char **folder, struct channel *channel)
{
	const char *path = starts_with(text, "file:") ? path_of_file_url(arena, text)
	                   : channel_is_folder(text)  ? text
	                                              : NULL;
	const char *host = strstr(text, "://");
	autofree char *real =
		path ? realpath(*path == '/' ? path : path_join(arena, base, path), NULL) : NULL;

	*folder = real ? arena_strdup(arena, real) : NULL;
	if (path && !real)
		return error_errno("cannot open the channel %s", path);
	// The text is not repeated, since it may hold a secret.
	if (!path && host && (strpbrk(host, "@?") || strstr(host, "/t/")))
		return error_advise(error_new("a channel's address may hold no password or token"),
		                    "give that to `micromamba auth login`");
	if (!path && host && !starts_with(text, "https://") && !starts_with(text, "http://"))
		return error_new(
			"a channel's address must start with https://, http:// or file://");
	text = arena_strndup(arena, text, strlen(text) - ends_with(text, "/"));
	*channel = (struct channel){text, .local = path};
	if (path || host) {
		channel->address = path ? *folder : text;
		channel->name = path_base(channel->address);
	}
	if (!made_of(channel->name, NAME_CHARACTERS "/") || !strchr(LETTERS DIGITS, *channel->name))
		return error_advise(error_new("'%s' cannot be a channel's name", channel->name),
		                    "use letters, digits and . _ -");
	return NULL;
}

static struct error *add_channel(struct arena *arena, struct channels *channels,
                                 const struct channel *channel)
{
	vec_each (other, &channels->list) {
		if (!streq(other->name, channel->name))
			continue;
		// --channel may give the address of one that the tree only names.
		if (channel->address &&
		    (!other->address || !streq(channel->address, other->address)))
			return error_advise(error_new("two channels are called %s", channel->name),
			                    "the lock tells them by the last part of their "
			                    "address, so rename one");
		return NULL;
	}
	vec_push(arena, &channels->list, *channel);
	return NULL;
}

struct error *channels_open(struct arena *arena, const struct settings *settings,
                            const struct config *config, const trees *given,
                            struct channels *channels)
{
	const char *base = config->path ? path_folder(arena, config->path) : given->v[0]->root,
		   *folder = NULL;
	struct channel channel = {""};

	vec_each (text, &settings->channels) {
		TRY(read_channel(arena, *text, "/", &folder, &channel));
		TRY(add_channel(arena, channels, &channel));
	}
	vec_each (named, &config->channels) {
		TRY(error_locate(read_channel(arena, named->text, base, &folder, &channel),
		                 named->place));
		if (folder && !is_open_to_trees(settings, given, folder))
			return error_advise(error_at(named->place,
			                             "the channel %s lies outside the recipe trees",
			                             folder),
			                    "name it with --channel, which only the caller can");
		TRY(error_locate(add_channel(arena, channels, &channel), named->place));
	}
	if (!channels->list.n)
		return NULL;
	if (settings->system.unconfined || settings->no_relocate)
		return error_usage("channels do not work with --no-%s",
		                   settings->no_relocate ? "relocate" : "sandbox");
	channels->toolchain = !config->host_toolchain;
	channels->glibc = config->glibc ? config->glibc : DEFAULT_GLIBC;
	channels->lock_folder = base;
	return NULL;
}
