// SPDX-License-Identifier: GPL-2.0-or-later
#include "syntax/script_scanner.h"

#include "util/str.h"

static struct error *scan_command(struct scanner *scanner);

static void skip_blanks(struct scanner *scanner)
{
	while (scan_take(scanner, " ") || scan_take(scanner, "\t") || scan_take(scanner, "\\\n"))
		;
	if (scan_peek(scanner, 0) != '#')
		return;
	vec_push(scanner->arena, &scanner->script->comments, scanner->at);
	scan_advance(scanner, strcspn(scanner->text + scanner->at, "\n"), SCRIPT_COMMENT);
}

static struct error *skip_lines(struct scanner *scanner)
{
	for (skip_blanks(scanner); scan_take(scanner, "\n"); skip_blanks(scanner))
		TRY(scan_here_documents(scanner));
	return NULL;
}

static bool take_keyword(struct scanner *scanner, const char *keyword)
{
	size_t start = scanner->at;
	if (scan_take(scanner, keyword) && scan_at_word(scanner)) {
		// A line may be continued right after the keyword.
		if (!starts_with(scanner->text + scanner->at, "\\\n "))
			scanner->at = start;
	}
	return scanner->at > start;
}

static bool at_closer(const struct scanner *scanner)
{
	static const char *const keywords[] = {"}",    "fi", "then", "else",
	                                       "elif", "do", "done", "esac"};
	struct scanner probe = *scanner;
	for (size_t i = 0; i < ARRAY_SIZE(keywords); i++)
		if (keywords[i][0] == scan_peek(scanner, 0) && take_keyword(&probe, keywords[i]))
			return true;
	return strchr(")", scan_peek(scanner, 0)) || scan_take(&probe, ";;") ||
	       scan_take(&probe, ";&");
}

static struct error *unexpected(struct scanner *scanner)
{
	const char *here = scanner->text + scanner->at;
	int length = (int)strcspn(here, WHITE_SPACE);
	return length ? scan_error(scanner, scanner->at, "unexpected '%.*s'", length, here)
	              : scan_error(scanner, scanner->at, "the command is cut short");
}

static struct error *expect(struct scanner *scanner, const char *closer, size_t start)
{
	if (streq(closer, ")") ? scan_take(scanner, closer) : take_keyword(scanner, closer))
		return NULL;
	if (scan_peek(scanner, 0))
		return error_wrap(unexpected(scanner), "expected '%s'", closer);
	return scan_error(scanner, start, "no '%s' follows this", closer);
}

static struct error *need_word(struct scanner *scanner, enum word_mode mode,
                               struct script_word *word)
{
	skip_blanks(scanner);
	return scan_at_word(scanner) ? scan_word(scanner, mode, word) : unexpected(scanner);
}

static void mark_checked(struct scanner *scanner, size_t first)
{
	for (size_t i = first; i < scanner->script->commands.n; i++)
		scanner->script->commands.v[i]->checked = true;
}

static bool at_redirection(const struct scanner *scanner)
{
	size_t ahead = strspn(scanner->text + scanner->at, DIGITS);
	if (!ahead && scan_peek(scanner, 0) == '&')
		return scan_peek(scanner, 1) == '>';
	char next = scan_peek(scanner, ahead);
	return (next == '<' || next == '>') && scan_peek(scanner, ahead + 1) != '(';
}

static struct error *scan_redirection(struct scanner *scanner, struct script_command *command)
{
	static const char *const marks[] = {"<<<", "<<-", "<<", "&>>", "&>", ">>",
	                                    ">|",  ">&",  "<&", "<>",  ">",  "<"};
	size_t start = scanner->at;
	scanner->at += strspn(scanner->text + scanner->at, DIGITS);
	const char *const *mark = marks;
	while (!scan_take(scanner, *mark))
		mark++;
	struct script_word word = {.value = ""};
	TRY(need_word(scanner, starts_with(*mark, "<<") ? WORD_UNSPLIT : WORD_SPLIT, &word));
	if (streq(*mark, "<<") || streq(*mark, "<<-")) {
		const char *raw = arena_strndup(scanner->arena, scanner->text + word.offset,
		                                word.end - word.offset);
		vec_push(scanner->arena, &scanner->pending,
		         (struct here_document){word.value, start, strpbrk(raw, "'\"\\"),
		                                streq(*mark, "<<-")});
	} else if (strchr(*mark, '>') && !ends_with(*mark, "&")) {
		vec_push(scanner->arena, &command->outputs, word);
	}
	return NULL;
}

static bool at_assignment(const struct scanner *scanner)
{
	size_t ahead = scan_name_length(scanner);
	if (!ahead)
		return false;
	for (int level = 0; level || scan_peek(scanner, ahead) == '['; ahead++) {
		char next = scan_peek(scanner, ahead);
		if (strchr("\n;", next))
			return false;
		level += (next == '[') - (next == ']');
	}
	return scan_peek(scanner, ahead + (scan_peek(scanner, ahead) == '+')) == '=';
}

// Words up to whatever is not one. With `lines`, a newline does not end them.
static struct error *scan_words(struct scanner *scanner, bool lines, script_words *words)
{
	for (;;) {
		skip_blanks(scanner);
		if (lines)
			TRY(skip_lines(scanner));
		if (!scan_at_word(scanner))
			return NULL;
		struct script_word word;
		TRY(scan_word(scanner, WORD_SPLIT, &word));
		vec_push(scanner->arena, words, word);
	}
}

static struct script_assignment take_name(struct scanner *scanner)
{
	size_t start = scanner->at;
	scanner->at += scan_name_length(scanner);
	const char *name =
		arena_strndup(scanner->arena, scanner->text + start, scanner->at - start);
	return (struct script_assignment){name, start, scanner->at, .function = scanner->function};
}

static struct error *scan_assignment(struct scanner *scanner, bool local)
{
	struct script_assignment assignment = take_name(scanner);
	if (scan_peek(scanner, 0) == '[')
		TRY(scan_balanced(scanner));
	scan_take(scanner, "+");
	scan_take(scanner, "=");
	if (scan_take(scanner, "(")) {
		TRY(scan_words(scanner, true, &assignment.values));
		TRY(expect(scanner, ")", assignment.offset));
	} else {
		struct script_word word;
		TRY(scan_word(scanner, WORD_UNSPLIT, &word));
		vec_push(scanner->arena, &assignment.values, word);
	}
	assignment.end = scanner->at;
	assignment.local = local;
	vec_push(scanner->arena, &scanner->script->assignments, assignment);
	return NULL;
}

static struct error *scan_function(struct scanner *scanner, const struct script_word *name)
{
	skip_blanks(scanner);
	if (scan_take(scanner, "(")) {
		skip_blanks(scanner);
		TRY(expect(scanner, ")", name->offset));
	}
	struct script_function *function = arena_new(scanner->arena, struct script_function);
	*function =
		(struct script_function){name->value, name->offset, scanner->script->functions.n};
	vec_push(scanner->arena, &scanner->script->functions, function);

	const struct script_function *outer = scanner->function;
	scanner->function = function;
	scanner->conditional = false;
	TRY(skip_lines(scanner));
	TRY(scan_command(scanner));
	scanner->function = outer;
	return NULL;
}

static struct script_command *new_command(struct scanner *scanner)
{
	struct script_command *command = arena_new(scanner->arena, struct script_command);
	*command = (struct script_command){.offset = scanner->at,
	                                   .function = scanner->function,
	                                   .conditional = scanner->conditional,
	                                   .substituted = scanner->substituted};
	return command;
}

static bool takes_assignments(const struct script_command *command)
{
	return !command->words.n ||
	       has_word("local declare typeset export readonly eval", command->words.v->value);
}

static struct error *scan_simple(struct scanner *scanner)
{
	struct script *script = scanner->script;
	struct script_command *command = new_command(scanner);
	size_t first_assignment = script->assignments.n;
	for (;; skip_blanks(scanner)) {
		if (at_redirection(scanner)) {
			TRY(scan_redirection(scanner, command));
		} else if (!scan_at_word(scanner)) {
			break;
		} else if (at_assignment(scanner) && takes_assignments(command)) {
			TRY(scan_assignment(scanner,
			                    command->words.n &&
			                            streq(command->words.v->value, "local")));
		} else {
			for (size_t i = first_assignment;
			     !command->words.n && i < script->assignments.n; i++)
				script->assignments.v[i].local = true;
			struct script_word word;
			TRY(scan_word(scanner, WORD_SPLIT, &word));
			vec_push(scanner->arena, &command->words, word);
		}
	}
	if (scanner->at == command->offset)
		return unexpected(scanner);
	if (command->words.n == 1 && scan_peek(scanner, 0) == '(')
		return scan_function(scanner, command->words.v);
	if (command->words.n || command->outputs.n)
		vec_push(scanner->arena, &script->commands, command);
	return NULL;
}

// A list that must not be empty.
static struct error *scan_body(struct scanner *scanner)
{
	size_t before = scanner->script->statements.n;
	TRY(scan_list(scanner));
	return scanner->script->statements.n == before && scan_peek(scanner, 0)
	               ? unexpected(scanner)
	               : NULL;
}

static struct error *scan_condition(struct scanner *scanner)
{
	size_t first = scanner->script->commands.n;
	TRY(scan_body(scanner));
	mark_checked(scanner, first);
	scanner->conditional = true;
	return NULL;
}

static struct error *scan_if(struct scanner *scanner, size_t start)
{
	do {
		TRY(scan_condition(scanner));
		TRY(expect(scanner, "then", start));
		TRY(scan_body(scanner));
	} while (take_keyword(scanner, "elif"));
	if (take_keyword(scanner, "else"))
		TRY(scan_body(scanner));
	return expect(scanner, "fi", start);
}

static struct error *scan_group(struct scanner *scanner, size_t start)
{
	TRY(scan_body(scanner));
	return expect(scanner, "}", start);
}

static struct error *scan_while(struct scanner *scanner, size_t start)
{
	TRY(scan_condition(scanner));
	TRY(expect(scanner, "do", start));
	TRY(scan_body(scanner));
	return expect(scanner, "done", start);
}

static struct error *scan_for(struct scanner *scanner, size_t start)
{
	skip_blanks(scanner);
	if (scan_peek(scanner, 0) == '(') {
		TRY(scan_balanced(scanner));
	} else {
		struct script_assignment variable = take_name(scanner);
		TRY(skip_lines(scanner));
		if (take_keyword(scanner, "in"))
			TRY(scan_words(scanner, false, &variable.values));
		vec_push(scanner->arena, &scanner->script->assignments, variable);
	}
	skip_blanks(scanner);
	scan_take(scanner, ";");
	TRY(skip_lines(scanner));
	scanner->conditional = true;
	if (take_keyword(scanner, "{"))
		return scan_group(scanner, start);
	TRY(expect(scanner, "do", start));
	TRY(scan_body(scanner));
	return expect(scanner, "done", start);
}

static struct error *scan_case(struct scanner *scanner, size_t start)
{
	struct script_word word;
	TRY(need_word(scanner, WORD_UNSPLIT, &word));
	TRY(skip_lines(scanner));
	TRY(expect(scanner, "in", start));
	scanner->conditional = true;
	do {
		TRY(skip_lines(scanner));
		if (take_keyword(scanner, "esac"))
			return NULL;
		scan_take(scanner, "(");
		do {
			TRY(need_word(scanner, WORD_UNSPLIT, &word));
			skip_blanks(scanner);
		} while (scan_take(scanner, "|"));
		TRY(expect(scanner, ")", start));
		TRY(scan_list(scanner));
	} while (scan_take(scanner, ";;&") || scan_take(scanner, ";;") || scan_take(scanner, ";&"));
	return expect(scanner, "esac", start);
}

static struct error *scan_test(struct scanner *scanner, size_t start)
{
	for (enum word_mode mode = WORD_UNSPLIT;;) {
		TRY(skip_lines(scanner));
		if (strchr(";", scan_peek(scanner, 0)))
			return expect(scanner, "]]", start);
		if (take_keyword(scanner, "]]"))
			return NULL;
		struct script_word word = {.value = ""};
		if (mode == WORD_REGEX || scan_at_word(scanner))
			TRY(scan_word(scanner, mode, &word));
		else
			scanner->at++;
		mode = streq(word.value, "=~") ? WORD_REGEX : WORD_UNSPLIT;
	}
}

static struct error *scan_named_function(struct scanner *scanner, size_t start)
{
	struct script_word name = {.offset = start};
	TRY(need_word(scanner, WORD_UNSPLIT, &name));
	return scan_function(scanner, &name);
}

static struct error *scan_coprocess(struct scanner *scanner, size_t start)
{
	skip_blanks(scanner);
	start = scanner->at;
	scanner->at += scan_name_length(scanner);
	scanner->at += strspn(scanner->text + scanner->at, " \t");
	if (scanner->at >= scanner->end || !strchr("{(", scan_peek(scanner, 0)))
		scanner->at = start;
	return scan_command(scanner);
}

static struct error *scan_parentheses(struct scanner *scanner)
{
	if (scan_peek(scanner, 1) == '(')
		return scan_balanced(scanner);
	size_t start = scanner->at++;
	TRY(scan_body(scanner));
	return expect(scanner, ")", start);
}

static const struct compound {
	const char *keyword;
	struct error *(*scan)(struct scanner *scanner, size_t start);
} compounds[] = {
	{"{", scan_group},          {"[[", scan_test},     {"if", scan_if},
	{"for", scan_for},          {"select", scan_for},  {"while", scan_while},
	{"case", scan_case},        {"until", scan_while}, {"function", scan_named_function},
	{"coproc", scan_coprocess},
};

static struct error *scan_construct(struct scanner *scanner)
{
	size_t start = scanner->at;
	char first = scan_peek(scanner, 0);
	const struct compound *compound = NULL;
	for (size_t i = 0; i < ARRAY_SIZE(compounds) && !compound; i++)
		if (compounds[i].keyword[0] == first && take_keyword(scanner, compounds[i].keyword))
			compound = &compounds[i];
	if (!compound && first != '(')
		return at_closer(scanner) ? unexpected(scanner) : scan_simple(scanner);
	TRY(compound ? compound->scan(scanner, start) : scan_parentheses(scanner));

	struct script_command *redirections = new_command(scanner);
	for (skip_blanks(scanner); at_redirection(scanner); skip_blanks(scanner))
		TRY(scan_redirection(scanner, redirections));
	if (redirections->outputs.n)
		vec_push(scanner->arena, &scanner->script->commands, redirections);
	return NULL;
}

static struct error *scan_command(struct scanner *scanner)
{
	bool conditional = scanner->conditional;
	skip_blanks(scanner);
	TRY(scan_descend(scanner));
	TRY(scan_construct(scanner));
	scanner->depth--;
	scanner->conditional = conditional;
	return NULL;
}

static struct error *scan_pipeline(struct scanner *scanner)
{
	size_t first = scanner->script->commands.n;
	bool negated = false;
	for (;; skip_blanks(scanner)) {
		if (take_keyword(scanner, "!"))
			negated = true;
		else if (!take_keyword(scanner, "time"))
			break;
	}
	TRY(scan_command(scanner));
	while (scan_peek(scanner, 1) != '|' &&
	       (scan_take(scanner, "|&") || scan_take(scanner, "|"))) {
		TRY(skip_lines(scanner));
		TRY(scan_command(scanner));
	}
	if (negated)
		mark_checked(scanner, first);
	return NULL;
}

static struct error *scan_and_or(struct scanner *scanner)
{
	bool conditional = scanner->conditional;
	for (;;) {
		size_t first = scanner->script->commands.n;
		TRY(scan_pipeline(scanner));
		if (!scan_take(scanner, "&&") && !scan_take(scanner, "||"))
			break;
		mark_checked(scanner, first);
		scanner->conditional = true;
		TRY(skip_lines(scanner));
	}
	scanner->conditional = conditional;
	return NULL;
}

struct error *scan_list(struct scanner *scanner)
{
	for (;;) {
		TRY(skip_lines(scanner));
		if (at_closer(scanner))
			return NULL;
		size_t index = scanner->script->statements.n;
		vec_push(scanner->arena, &scanner->script->statements,
		         (struct script_statement){scanner->at, scanner->at});
		TRY(scan_and_or(scanner));
		scanner->script->statements.v[index].end = scanner->at;
		if (scan_peek(scanner, 0) == '\n' || at_closer(scanner))
			continue;
		if (!scan_take(scanner, ";") && !scan_take(scanner, "&"))
			return unexpected(scanner);
	}
}

struct error *script_scan(struct arena *arena, const char *text, struct script *script)
{
	struct scanner scanner = {
		.arena = arena, .script = script, .text = text, .end = strlen(text)};
	*script = (struct script){.contexts = arena_array(arena, unsigned char, scanner.end + 1)};
	TRY(scan_list(&scanner));
	if (scanner.at < scanner.end)
		return unexpected(&scanner);
	return scan_here_documents(&scanner);
}
