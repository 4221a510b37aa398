// SPDX-License-Identifier: GPL-2.0-or-later
// report.html: the whole run on one page that loads nothing else, and reads well without scripts.
#include "report/document.h"
#include "util/str.h"

enum {
	OPEN_FAILURES = 5,
	FAILURES_WITH_LOGS = 500, // keeps the page to a few megabytes when everything fails
};

// What needs attention comes first.
static const enum outcome_status order[] = {OUTCOME_FAILED, OUTCOME_SKIPPED, OUTCOME_BUILT,
                                            OUTCOME_CACHED};

// Each byte that could mean something in an address is encoded, so a link is always relative.
static void add_link(struct document *document, const char *path, const char *label)
{
	autoarena struct arena scratch = {0};
	autobuf struct buf address = {0};

	for (const char *next = document_path(&scratch, document, path); *next;) {
		size_t plain = strspn(next, LETTERS DIGITS "/-._~");

		buf_add(&address, next, plain);
		next += plain;
		if (*next)
			buf_printf(&address, "%%%02X", (unsigned char)*next++);
	}
	document_add(document, "<a href=\"{}\">{}</a> ", buf_text(&address), label);
}

// A package is called after its folder in the output, but for conda's second format.
static const char *package_label(struct arena *arena, const struct document *document,
                                 const char *path)
{
	const char *relative = document_path(arena, document, path);

	return ends_with(path, ".conda") ? "conda-v2"
	                                 : arena_strndup(arena, relative, strcspn(relative, "/"));
}

static void add_head(struct document *document)
{
	autoarena struct arena scratch = {0};
	size_t total = document->outcomes.n, failed = document->counts[OUTCOME_FAILED];
	size_t done = document->counts[OUTCOME_BUILT] + document->counts[OUTCOME_CACHED];
	const char *noun = total == 1 ? "package" : "packages";
	const char *verdict =
		failed         ? arena_printf(&scratch, "%zu of %zu %s failed", failed, total, noun)
		: done < total ? arena_printf(&scratch, "%zu of %zu %s finished", done, total, noun)
			       : arena_printf(&scratch, "%zu %s, no failure", total, noun);

	document_add(document,
	             "<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n"
	             "<meta name=\"viewport\" content=\"width=device-width\">\n"
	             "<link rel=\"icon\" href=\"data:,\">\n<title>exbuild: {}</title>\n",
	             verdict);
	buf_printf(&document->text, "<style>%s</style>\n", page_style);
	document_add(document,
	             "<h1>{}</h1>\n<p class=\"quiet\">exbuild started {} and took {}. "
	             "<a class=\"jump\" href=\"#packages\">Go to the packages</a></p>\n",
	             verdict, document_date(&scratch, document, "%Y-%m-%d %H:%M:%S UTC"),
	             human_duration(&scratch, document->end - document->start));
}

static void add_totals(struct document *document)
{
	buf_puts(&document->text, "<ul id=\"totals\">\n");
	for (size_t i = 0; i < ARRAY_SIZE(order); i++)
		buf_printf(&document->text, "<li class=\"%s\"><b>%zu</b> %s\n",
		           document->counts[order[i]] ? outcome_status_name(order[i]) : "quiet",
		           document->counts[order[i]], outcome_status_name(order[i]));
	buf_puts(&document->text, "</ul>\n");
}

static void add_failure(struct document *document, const struct outcome *outcome, size_t number)
{
	document_add(document, number < OPEN_FAILURES ? "<details open>" : "<details>");
	document_add(document,
	             "<summary><b>{}</b>{}{}{}{}<span class=\"quiet\">: {}</span></summary>\n"
	             "<p>{}</p>\n",
	             outcome->id, outcome->phase ? " in " : "", outcome->phase,
	             outcome->node ? " on " : "", outcome->node, outcome->reason, outcome->reason);
	if (outcome->log && number < FAILURES_WITH_LOGS) {
		document_add(document, "<pre>\n");
		document_add_log(document, outcome);
		document_add(document, "</pre>\n");
	}
	if (outcome->log)
		add_link(document, outcome->log, "The whole log");
	document_add(document, "</details>\n");
}

static void add_failures(struct document *document)
{
	size_t number = 0;

	if (!document->counts[OUTCOME_FAILED])
		return;
	document_add(document, "<h2>Failures</h2>\n<div id=\"failures\">\n");
	vec_each (outcome, &document->outcomes)
		if ((*outcome)->status == OUTCOME_FAILED)
			add_failure(document, *outcome, number++);
	document_add(document, "</div>\n");
}

static void add_findings(struct document *document)
{
	size_t number = 0;

	vec_each (each, &document->outcomes) {
		const struct outcome *outcome = *each;

		if (!outcome->findings.n)
			continue;
		if (!number)
			document_add(document, "<h2>Findings</h2>\n<div id=\"findings\">\n");
		document_add(document, number++ < OPEN_FAILURES ? "<details open>" : "<details>");
		document_add(document, "<summary><b>{}</b></summary>\n<ul>\n", outcome->id);
		vec_each (finding, &outcome->findings)
			document_add(document,
			             "<li><b>{}</b>: {} <span class=\"quiet\">({})</span>\n",
			             finding->kind, finding->message, finding->remedy);
		document_add(document, "</ul></details>\n");
	}
	if (number)
		document_add(document, "</div>\n");
}

static void add_row(struct document *document, const struct outcome *outcome)
{
	autoarena struct arena scratch = {0};
	const char *status = outcome_status_name(outcome->status);
	double seconds = outcome->end - outcome->start;

	document_add(document,
	             "<tr id=\"{}\" class=\"{}\" data-seconds=\"{}\"><td>{}<td>{}<td>{}<td>{}<td>",
	             outcome->id, status, arena_printf(&scratch, "%.3f", seconds), outcome->id,
	             status, seconds > 0 ? human_duration(&scratch, seconds) : "", outcome->reason);
	if (outcome->untested)
		document_add(document, "<span title=\"{}\">untested</span> ", outcome->untested);
	if (outcome->log)
		add_link(document, outcome->log, "log");
	vec_each (path, &outcome->packages)
		add_link(document, *path, package_label(&scratch, document, *path));
	document_add(document, "\n");
}

static void add_table(struct document *document)
{
	document_add(document,
	             "<h2 id=\"packages\">Packages</h2>\n<p id=\"controls\" hidden>"
	             "<input id=\"search\" type=\"search\" aria-label=\"Search\" "
	             "placeholder=\"Search names and reasons\">\n"
	             "<select id=\"status\" aria-label=\"Status\"><option value=\"\">any status");
	for (size_t i = 0; i < ARRAY_SIZE(order); i++)
		document_add(document, "<option>{}", outcome_status_name(order[i]));
	document_add(document,
	             "</select>\n<select id=\"order\" aria-label=\"Order\">"
	             "<option value=\"status\">failures first<option value=\"time\">slowest first"
	             "<option value=\"name\">by name</select>\n"
	             "<output id=\"shown\" class=\"quiet\"></output></p>\n"
	             "<table>\n<thead><tr><th>Package<th>Status<th>Time<th>Why<th>Files</thead>\n"
	             "<tbody id=\"rows\">\n");
	for (size_t i = 0; i < ARRAY_SIZE(order); i++)
		vec_each (outcome, &document->outcomes)
			if ((*outcome)->status == order[i])
				add_row(document, *outcome);
	document_add(document,
	             "</tbody>\n</table>\n<p><button id=\"more\" hidden>Show all</button></p>\n");
}

void page_render(struct document *document)
{
	add_head(document);
	add_totals(document);
	add_failures(document);
	add_findings(document);
	timeline_render(document);
	add_table(document);
	buf_printf(&document->text, "<script>%s</script>\n</html>\n", page_script);
}
