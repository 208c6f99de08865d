// SPDX-License-Identifier: MIT
#include "interface.h"
#include "method.h"
#include "signature.h"

static bool has_two_way_method(const struct aidl_decl *decl)
{
	aidl_for_each(method, decl->members)
		if (!method->is_oneway)
			return true;
	return false;
}

static bool is_plain(const struct aidl_type *type)
{
	return !type->is_nullable && aidl_innermost(type)->kind != AIDL_FD;
}

/* Whether the C declaration says all that the AIDL does. */
static bool speaks_for_itself(const struct aidl_member *method)
{
	aidl_for_each(parameter, method->parameters)
		if (!is_plain(parameter->type) || parameter->direction != AIDL_IN)
			return false;
	return is_plain(method->type) && !method->is_oneway;
}

static void declare_slot(struct c_printer *out, const struct aidl_member *method)
{
	const char *comment = method->comment;

	if (!speaks_for_itself(method))
		comment = c_format(out, "%s%s%s", comment ?: "", comment ? "\n" : "",
				   c_quote_method(out, method));
	if (comment)
		c_gap(out);
	c_comment(out, comment);
	c_line(out, "bnd_status (*%s)(struct %s *%s%s);", method->c_name, method->owner->c->name,
	       method->c_method->self, c_parameters(out, method, C_CALL));
	if (comment && method->next)
		c_gap(out);
}

void c_declare_interface(struct c_printer *out, const struct aidl_decl *decl,
			 const struct c_options *options)
{
	const char *name = decl->c->name;

	c_line(out, "BND_DECLARE_INTERFACE(%s)", name);
	c_line(out, "{");
	aidl_for_each(method, decl->members)
		declare_slot(out, method);
	if (!decl->members)
		c_line(out, "char unused; /* C has no empty structs */");
	c_line(out, "};");
	c_gap(out);
	c_directive(out, "#define %s_DESCRIPTOR %s", name, c_string(out, decl->descriptor));
	if (options->version)
		c_directive(out, "#define %s_VERSION %d", name, options->version);
	if (options->hash)
		c_directive(out, "#define %s_HASH \"%s\"", name, options->hash);
	c_line(out, "BND_DECLARE_AIDL_INTERFACE(%s);", name);
	c_gap(out);
	if (has_two_way_method(decl))
		c_comment(out, "For asynchronous calls, and for answering a deferred one.\n");
	aidl_for_each(method, decl->members)
		c_declare_method(out, method);
}

static void define_stub(struct c_printer *out, const struct aidl_decl *decl,
			const struct c_options *options)
{
	const char *name = decl->c->name;
	bool has_identity = options->version || options->hash;

	c_gap(out);
	c_line(out,
	       "static bnd_status %s(struct %s *self, uint32_t code, bnd_parcel *request, bnd_parcel *reply)",
	       decl->c->stub, name);
	c_line(out, "{");
	if (!decl->members) {
		c_line(out, "(void)self;");
		c_line(out, "(void)request;");
	}
	if (!has_identity && !has_two_way_method(decl))
		c_line(out, "(void)reply;");
	c_line(out, "switch (code) {");
	aidl_for_each(method, decl->members) {
		c_label(out, "case %s:", method->c_method->code);
		c_line(out, "return %s(self, request%s);", method->c_method->serve,
		       method->is_oneway ? "" : ", reply");
	}
	if (options->version) {
		c_label(out, "case BND_GET_INTERFACE_VERSION:");
		c_line(out,
		       "return bnd_write_no_exception(reply) ?: bnd_write_int32(reply, %s_VERSION);",
		       name);
	}
	if (options->hash) {
		c_label(out, "case BND_GET_INTERFACE_HASH:");
		c_line(out,
		       "return bnd_write_no_exception(reply) ?: bnd_write_string(reply, %s_HASH);",
		       name);
	}
	c_label(out, "default:");
	c_line(out, "return BND_UNKNOWN_TRANSACTION;");
	c_line(out, "}");
	c_line(out, "}");
}

void c_define_interface(struct c_printer *out, const struct aidl_decl *decl,
			const struct c_options *options)
{
	const char *name = decl->c->name;

	c_gap(out);
	if (decl->members) {
		c_line(out, "enum {");
		aidl_for_each(method, decl->members)
			c_line(out, "%s = %u,", method->c_method->code, method->code);
		c_line(out, "};");
	}
	aidl_for_each(method, decl->members)
		c_define_method(out, method);

	c_gap(out);
	c_line(out, "static const struct %s_methods %s%s", name, decl->c->proxy,
	       decl->members ? " = {" : ";");
	aidl_for_each(method, decl->members)
		c_line(out, ".%s = %s,", method->c_name, method->c_method->proxy);
	if (decl->members)
		c_line(out, "};");
	define_stub(out, decl, options);
	c_gap(out);
	c_line(out, "BND_IMPLEMENT_%sINTERFACE(%s, %s_DESCRIPTOR, &%s, %s%s);",
	       decl->is_vintf ? "FLAGGED_" : "", name, name, decl->c->proxy, decl->c->stub,
	       decl->is_vintf ? ", BND_CLASS_VINTF" : "");
}
