// SPDX-License-Identifier: GPL-2.0-or-later
#include "report/report.h"

#include "report/document.h"
#include "util/path.h"
#include "util/replace.h"

static const struct {
	const char *name;
	void (*render)(struct document *document);
} formats[] = {
	{"junit.xml", junit_render},
	{"report.html", page_render},
};

struct error *report_write(const char *output, const struct result *results, size_t count)
{
	autoarena struct arena scratch = {0};
	struct document document = {.output = output};

	document.start = document.end = count ? results->start : result_clock();
	for (size_t i = 0; i < count; i++) {
		vec_push(&scratch, &document.results, &results[i]);
		document.counts[results[i].status]++;
		if (results[i].start < document.start)
			document.start = results[i].start;
		if (results[i].end > document.end)
			document.end = results[i].end;
	}
	for (size_t i = 0; i < ARRAY_SIZE(formats); i++) {
		formats[i].render(&document);

		struct error *error =
			file_write_lightly(path_join(&scratch, output, formats[i].name),
		                           document.text.data, document.text.size);

		buf_free(&document.text);
		document.text = (struct buf){0};
		TRY(error);
	}
	return NULL;
}
