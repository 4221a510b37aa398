// SPDX-License-Identifier: GPL-2.0-or-later
// junit.xml: one test case a package, its category as the class, as CI systems read it.
#include "report/document.h"

static void add_totals(struct document *document)
{
	buf_printf(&document->text,
	           " name=\"exbuild\" tests=\"%zu\" failures=\"%zu\" errors=\"0\" skipped=\"%zu\" "
	           "time=\"%.3f\"",
	           document->results.n, document->counts[RESULT_FAILED],
	           document->counts[RESULT_SKIPPED], document->end - document->start);
}

static void add_case(struct document *document, const struct result *result)
{
	autoarena struct arena scratch = {0};

	document_add(document, "<testcase classname=\"{}\" name=\"{}\" time=\"{}\">",
	             arena_strndup(&scratch, result->id, strcspn(result->id, "/")), result->id,
	             arena_printf(&scratch, "%.3f", result->end - result->start));
	if (result->status == RESULT_FAILED) {
		// GitLab shows only the content, and others only the message.
		document_add(document, "<failure type=\"{}\" message=\"{}\">{}\n", result->phase,
		             result->reason, result->reason);
		document_add_log(document, result);
		document_add(document, "</failure>");
	} else if (result->status == RESULT_SKIPPED) {
		document_add(document, "<skipped message=\"{}\"/>", result->reason);
	}
	document_add(document, "<system-out>{}: {}\n", result_status_name(result->status),
	             result->reason);
	if (result->node)
		document_add(document, "node: {}\n", result->node);
	if (result->log)
		document_add(document, "log: {}\n", document_path(&scratch, document, result->log));
	vec_each (path, &result->packages)
		document_add(document, "package: {}\n", document_path(&scratch, document, *path));
	document_add(document, "</system-out></testcase>\n");
}

void junit_render(struct document *document)
{
	autoarena struct arena scratch = {0};

	document_add(document, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites");
	add_totals(document);
	document_add(document, ">\n<testsuite");
	add_totals(document);
	document_add(document, " timestamp=\"{}\">\n",
	             document_date(&scratch, document, "%Y-%m-%dT%H:%M:%S"));
	vec_each (result, &document->results)
		add_case(document, *result);
	document_add(document, "</testsuite>\n</testsuites>\n");
}
