// SPDX-License-Identifier: GPL-2.0-or-later
#include "report/log_tail.h"

#include "util/file.h"
#include "util/str.h"
#include "util/text.h"

#include <fcntl.h>
#include <unistd.h>

enum {
	TAIL_BYTES = 8 << 10
};

const char *log_plain_line(struct arena *arena, const char *line)
{
	autobuf struct buf plain = {0};

	for (; *line; line++) {
		const char *control = skip_prefix(line, "\033[");

		if (control)
			control += strspn(control, DIGITS ";");
		// Compilers colour their messages, and progress meters go back over their line.
		if (control && (*control == 'm' || *control == 'K'))
			line = control;
		else if (*line == '\r' && line[1])
			buf_resize(&plain, 0);
		else if (*line != '\r')
			buf_putc(&plain, *line);
	}
	return text_printable(arena, buf_copy(arena, &plain));
}

strv log_tail(struct arena *arena, const char *path, size_t count)
{
	autoarena struct arena scratch = {0};
	autoclose int fd = open(path, O_RDONLY | O_CLOEXEC);
	autobuf struct buf bytes = {0};
	bool cut = fd >= 0 && lseek(fd, -TAIL_BYTES, SEEK_END) > 0;
	autoerror struct error *error = fd < 0 ? NULL : read_all(fd, &bytes, path);
	strv tail = {0};

	for (size_t i = 0; i < bytes.size; i++)
		if (!bytes.data[i])
			bytes.data[i] = ' ';

	strv lines = text_lines(&scratch, buf_text(&bytes));
	size_t first = lines.n > count ? lines.n - count : cut && lines.n > 1;

	for (size_t i = first; i < lines.n; i++)
		vec_push(arena, &tail, arena_strdup(arena, log_plain_line(&scratch, lines.v[i])));
	return tail;
}
