// SPDX-License-Identifier: GPL-2.0-or-later
// Unpacking a result that came from a remote cache, which may be anything.
#include "cache/archive.h"
#include "util/file.h"
#include "util/folder.h"
#include "util/limit.h"
#include "util/path.h"
#include "util/str.h"

#include <stdio.h>
#include <sys/mman.h>
#include <unistd.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	autoarena struct arena arena = {0};
	autoclose int fd = memfd_create("result", 0);
	const char *outer = mkdtemp(arena_strdup(&arena, P_tmpdir "/exbuild-fuzz.XXXXXX"));
	const char *folder = outer ? path_join(&arena, outer, "result") : NULL;
	strv beside, inside;

	if (fd < 0 || !folder || write_all(fd, data, size, "the input") ||
	    lseek(fd, 0, SEEK_SET) < 0 || folder_make(folder) || limit_set("unpack-size=1M"))
		abort();
	error_free(result_archive_extract(fd, folder));
	if (folder_list(&arena, outer, &beside) || beside.n != 1 ||
	    folder_list(&arena, folder, &inside))
		abort();
	vec_each (name, &inside)
		if (!has_word("image products facts log", *name))
			abort();
	if (folder_remove(outer))
		abort();
	return 0;
}
