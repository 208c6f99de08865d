// SPDX-License-Identifier: MIT
/* The grammar of a file, by recursive descent. */
#include <string.h>

#include "annotation.h"
#include "expression.h"
#include "passes.h"

struct parser {
	struct aidl_lexer lexer;
	struct aidl_run *run;
	struct aidl_file *file;
	struct aidl_decl **next_decl;
};

/* A declaration whose body is being read. */
struct body {
	struct aidl_decl *decl;
	struct aidl_member **next_member;
	struct aidl_member **next_constant;
	bool is_oneway;
};

static struct aidl_type *parse_type(struct parser *parser);

static void parse_type_arguments(struct parser *parser, struct aidl_type **next)
{
	aidl_open(&parser->lexer, "<");
	do {
		struct aidl_annotations annotations = { 0 };

		aidl_parse_annotations(&parser->lexer, &annotations);
		*next = parse_type(parser);
		aidl_annotate_type(parser->run, &annotations, *next);
		next = &(*next)->next;
	} while (aidl_accept(&parser->lexer, ","));
	aidl_close(&parser->lexer, ">");
}

static struct aidl_type *parse_type(struct parser *parser)
{
	struct aidl_lexer *lexer = &parser->lexer;
	struct aidl_type *base = aidl_new(parser->run, struct aidl_type);
	struct aidl_type *type = base, **innermost = &type;

	base->place = lexer->place;
	base->name = aidl_expect_dotted(lexer, "a type");
	if (aidl_at(lexer, "<"))
		parse_type_arguments(parser, &base->arguments);

	for (int rank = 1; aidl_at(lexer, "["); rank++) {
		struct aidl_type *array = aidl_new(parser->run, struct aidl_type);

		*array = (struct aidl_type){ .place = base->place, AIDL_ARRAY, .item = base };
		aidl_open(lexer, "[");
		if (!aidl_at(lexer, "]"))
			array->fixed = aidl_parse_expression(lexer);
		aidl_close(lexer, "]");
		if (rank > 1 && !(type->fixed && array->fixed))
			aidl_fail(parser->run, base->place,
				  "an array of arrays of '%s' needs a length in every []",
				  base->name);
		if (rank > AIDL_MAX_RANK)
			aidl_fail(parser->run, base->place,
				  "an array of '%s' has more than %d dimensions", base->name,
				  AIDL_MAX_RANK);
		*innermost = array;
		innermost = &array->item;
	}
	return type;
}

static struct aidl_member *parse_name(struct parser *parser, struct aidl_decl *owner,
				      struct aidl_type *type)
{
	struct aidl_member *member = aidl_new(parser->run, struct aidl_member);

	member->owner = owner;
	member->type = type;
	member->place = parser->lexer.place;
	member->name = aidl_expect_word(&parser->lexer, "a name");
	return member;
}

static void add_member(struct parser *parser, struct aidl_table *names, struct aidl_member ***next,
		       struct aidl_member *member)
{
	const struct aidl_member *earlier = aidl_add(parser->run, names, member->name, member);

	if (earlier)
		aidl_fail(parser->run, member->place, "'%s' is already declared, on line %u",
			  member->name, earlier->place.line);
	**next = member;
	*next = &member->next;
}

static void parse_parameters(struct parser *parser, struct aidl_member *method)
{
	struct aidl_lexer *lexer = &parser->lexer;
	struct aidl_member **next = &method->parameters;
	struct aidl_table names = { 0 };

	aidl_open(lexer, "(");
	while (method->parameters ? aidl_accept(lexer, ",") : !aidl_at(lexer, ")")) {
		struct aidl_annotations annotations = { 0 };
		struct aidl_member *parameter;
		enum aidl_direction direction;

		aidl_parse_annotations(lexer, &annotations);
		direction = aidl_accept(lexer, "in")	? AIDL_IN :
			    aidl_accept(lexer, "out")	? AIDL_OUT :
			    aidl_accept(lexer, "inout") ? AIDL_INOUT :
							  0;
		aidl_parse_annotations(lexer, &annotations);
		parameter = parse_name(parser, method->owner, parse_type(parser));
		parameter->direction = direction;
		aidl_annotate_member(parser->run, &annotations, parameter, false);
		add_member(parser, &names, &next, parameter);
	}
	aidl_close(lexer, ")");
}

static void parse_decl(struct parser *parser, struct aidl_decl *parent,
		       struct aidl_annotations *annotations, bool is_oneway);

static void parse_member(struct parser *parser, struct body *body)
{
	struct aidl_lexer *lexer = &parser->lexer;
	struct aidl_decl *decl = body->decl;
	struct aidl_annotations annotations = { 0 };
	struct aidl_member *member;
	bool is_oneway, is_constant, is_method;

	aidl_parse_annotations(lexer, &annotations);
	is_oneway = aidl_accept(lexer, "oneway");
	if (aidl_is_among(lexer->text, " interface parcelable union enum ") ||
	    (is_oneway && decl->kind != AIDL_INTERFACE)) {
		parse_decl(parser, decl, &annotations, is_oneway);
		return;
	}
	is_constant = !is_oneway && aidl_accept(lexer, "const");
	is_method = !is_constant && decl->kind == AIDL_INTERFACE;
	aidl_parse_annotations(lexer, &annotations);
	member = parse_name(parser, decl, parse_type(parser));
	aidl_annotate_member(parser->run, &annotations, member, is_method);
	if (is_method) {
		member->is_oneway = is_oneway || body->is_oneway;
		parse_parameters(parser, member);
	}
	if (is_constant || aidl_at(lexer, "=")) {
		aidl_expect(lexer, "=");
		member->expression = aidl_parse_expression(lexer);
	}
	aidl_expect(lexer, ";");
	member->comment = aidl_take_comment(lexer);
	if (is_constant)
		add_member(parser, &decl->constant_names, &body->next_constant, member);
	else
		add_member(parser, &decl->member_names, &body->next_member, member);
}

static void parse_enumerators(struct parser *parser, struct body *body)
{
	struct aidl_lexer *lexer = &parser->lexer;
	struct aidl_member *base = NULL;
	int64_t offset = 0;
	bool has_comma;

	do {
		struct aidl_member *enumerator = parse_name(parser, body->decl, NULL);

		if (aidl_accept(lexer, "=")) {
			enumerator->expression = aidl_parse_expression(lexer);
			base = enumerator;
			offset = 0;
		}
		enumerator->base = base;
		enumerator->offset = offset++;
		has_comma = aidl_accept(lexer, ",");
		enumerator->comment = aidl_take_comment(lexer);
		add_member(parser, &body->decl->constant_names, &body->next_constant, enumerator);
	} while (has_comma && !aidl_at(lexer, "}"));
}

static struct aidl_decl *add_decl(struct parser *parser, struct aidl_decl *parent,
				  enum aidl_kind kind, const char *name, struct aidl_place place)
{
	struct aidl_decl *decl = aidl_new(parser->run, struct aidl_decl), *earlier;
	const char *outer = parent ? parent->full_name : parser->file->package;
	enum aidl_kind builtin;

	*decl = (struct aidl_decl){ .place = place, kind, name, .file = parser->file, parent };
	decl->full_name = *outer ? aidl_format(parser->run, "%s.%s", outer, name) : name;
	decl->descriptor = decl->full_name;
	if (strlen(decl->full_name) > AIDL_MAX_NAME)
		aidl_fail(parser->run, place, "'%.32s...' is longer than %d characters",
			  decl->full_name, AIDL_MAX_NAME);
	if (aidl_builtin(name, &builtin))
		aidl_fail(parser->run, place, "'%s' is the name of a built-in type", name);
	earlier = parent ? aidl_add(parser->run, &parent->nested, name, decl) : NULL;
	if (earlier)
		aidl_fail(parser->run, place, "'%s' is already declared, on line %u", name,
			  earlier->place.line);
	*parser->next_decl = decl;
	parser->next_decl = &decl->next;
	return decl;
}

/* A union has a nested enum that names its members. */
static void add_tag_values(struct parser *parser, struct aidl_decl *decl)
{
	struct aidl_member **next = &decl->tag->constants;
	int64_t index = 0;

	decl->tag->backing = decl->is_fixed_size ? AIDL_BYTE : AIDL_INT;
	aidl_for_each(member, decl->members) {
		struct aidl_member *value = aidl_new(parser->run, struct aidl_member);

		*value = (struct aidl_member){
			.place = member->place, member->name, .owner = decl->tag, .offset = index++
		};
		add_member(parser, &decl->tag->constant_names, &next, value);
	}
}

static void parse_type_parameters(struct parser *parser, struct aidl_decl *decl)
{
	aidl_open(&parser->lexer, "<");
	do {
		const struct aidl_place place = parser->lexer.place;
		const char *name = aidl_expect_word(&parser->lexer, "a type parameter");

		if (aidl_add(parser->run, &decl->type_parameters, name, decl))
			aidl_fail(parser->run, place, "the type parameter '%s' is repeated", name);
	} while (aidl_accept(&parser->lexer, ","));
	aidl_close(&parser->lexer, ">");
}

static enum aidl_kind parse_decl_kind(struct aidl_lexer *lexer, bool is_oneway)
{
	if (aidl_accept(lexer, "interface"))
		return AIDL_INTERFACE;
	if (is_oneway)
		aidl_expected(lexer, "'interface'");
	if (aidl_accept(lexer, "parcelable"))
		return AIDL_PARCELABLE;
	if (aidl_accept(lexer, "union"))
		return AIDL_UNION;
	if (aidl_accept(lexer, "enum"))
		return AIDL_ENUM;
	aidl_expected(lexer, "an interface, parcelable, union or enum");
}

/* What "parcelable X" may have in place of a body. */
static bool parse_foreign_tail(struct aidl_lexer *lexer)
{
	if (aidl_at(lexer, "{"))
		return false;
	while (aidl_is_among(lexer->text, " cpp_header ndk_header rust_type ")) {
		aidl_advance(lexer);
		if (lexer->kind != AIDL_TOKEN_STRING)
			aidl_expected(lexer, "a string");
		aidl_advance(lexer);
	}
	return aidl_accept(lexer, ";");
}

static void parse_decl(struct parser *parser, struct aidl_decl *parent,
		       struct aidl_annotations *annotations, bool is_oneway)
{
	struct aidl_lexer *lexer = &parser->lexer;
	const enum aidl_kind kind = parse_decl_kind(lexer, is_oneway);
	const struct aidl_place place = lexer->place;
	const char *name = aidl_expect_dotted(lexer, "a name");
	struct aidl_decl *decl = add_decl(parser, parent, kind, name, place);
	struct body body = { decl, &decl->members, &decl->constants, is_oneway };

	aidl_annotate_decl(parser->run, annotations, decl);
	if ((kind == AIDL_PARCELABLE || kind == AIDL_UNION) && aidl_at(lexer, "<"))
		parse_type_parameters(parser, decl);
	if (kind == AIDL_PARCELABLE && parse_foreign_tail(lexer)) {
		decl->kind = AIDL_FOREIGN;
		return;
	}
	if (strchr(name, '.'))
		aidl_fail(parser->run, place, "'%s' cannot have dots: use a package", name);
	if (kind == AIDL_UNION)
		decl->tag = add_decl(parser, decl, AIDL_ENUM, "Tag", place);

	aidl_open(lexer, "{");
	decl->comment = aidl_take_comment(lexer);
	if (kind == AIDL_ENUM)
		parse_enumerators(parser, &body);
	while (kind != AIDL_ENUM && !aidl_at(lexer, "}") && lexer->kind != AIDL_TOKEN_END)
		parse_member(parser, &body);
	aidl_close(lexer, "}");
	aidl_take_comment(lexer); /* it is not about what comes next */
	if (kind == AIDL_UNION)
		add_tag_values(parser, decl);
}

static void parse_imports(struct parser *parser)
{
	struct aidl_import **next = &parser->file->imports;

	while (aidl_accept(&parser->lexer, "import")) {
		struct aidl_import *import = aidl_new(parser->run, struct aidl_import), *earlier;
		const char *dot;

		import->place = parser->lexer.place;
		import->name = aidl_expect_dotted(&parser->lexer, "the name of a type");
		aidl_expect(&parser->lexer, ";");
		dot = strrchr(import->name, '.');
		earlier = aidl_add(parser->run, &parser->file->imported,
				   dot ? dot + 1 : import->name, import);
		if (earlier && strcmp(earlier->name, import->name) != 0)
			aidl_fail(parser->run, import->place, "the import '%s' clashes with '%s'",
				  import->name, earlier->name);
		*next = import;
		next = &import->next;
	}
}

void aidl_parse(struct aidl_run *run, struct aidl_file *file, const char *text, size_t size)
{
	struct parser parser = { .run = run, .file = file, .next_decl = &file->decls };
	struct aidl_lexer *lexer = &parser.lexer;

	aidl_lexer_start(lexer, run, file->path, text, size);
	file->package = "";
	if (aidl_accept(lexer, "package")) {
		file->package = aidl_expect_dotted(lexer, "the name of a package");
		aidl_expect(lexer, ";");
	}
	parse_imports(&parser);
	file->comment = aidl_take_comment(lexer);

	for (const struct aidl_decl *first = NULL; !first || lexer->kind != AIDL_TOKEN_END;) {
		struct aidl_annotations annotations = { 0 };
		struct aidl_decl **decl = parser.next_decl;

		aidl_parse_annotations(lexer, &annotations);
		parse_decl(&parser, NULL, &annotations, aidl_accept(lexer, "oneway"));
		if (first && (first->kind != AIDL_FOREIGN || (*decl)->kind != AIDL_FOREIGN))
			aidl_fail(run, (*decl)->place,
				  "'%s' needs a file of its own, or to be nested in '%s'",
				  (*decl)->name, first->name);
		first = file->decls;
	}
}
