// SPDX-License-Identifier: MIT
#include "method.h"
#include "signature.h"

static const char *self_of(struct c_printer *out, const struct aidl_member *method)
{
	return c_format(out, "struct %s *%s", method->owner->c->name, method->c_method->self);
}

static const char *flags_of(const struct aidl_member *method)
{
	if (method->owner->is_sensitive)
		return method->is_oneway ? "BND_FLAG_ONEWAY | BND_FLAG_CLEAR_BUF" :
					   "BND_FLAG_CLEAR_BUF";
	return method->is_oneway ? "BND_FLAG_ONEWAY" : "0";
}

static const char *start_head(struct c_printer *out, const struct aidl_member *method)
{
	const struct c_method *names = method->c_method;

	return c_format(out, "bnd_status %s(%s%s, bnd_completion *%s, void *%s, bnd_call_id *%s)",
			names->start, self_of(out, method), c_parameters(out, method, C_REQUEST),
			names->done, names->state, names->id);
}

static const char *finish_head(struct c_printer *out, const struct aidl_member *method)
{
	const struct c_method *names = method->c_method;

	return c_format(out, "bnd_status %s(bnd_status %s, bnd_parcel *%s%s)", names->finish,
			names->status, names->reply, c_parameters(out, method, C_OUTPUTS));
}

static const char *answer_head(struct c_printer *out, const struct aidl_member *method)
{
	return c_format(out, "bnd_status %s(bnd_reply *%s%s)", method->c_method->answer,
			method->c_method->reply, c_parameters(out, method, C_RESULTS));
}

void c_declare_method(struct c_printer *out, const struct aidl_member *method)
{
	if (method->is_oneway)
		return;
	c_line(out, "%s;", start_head(out, method));
	c_line(out, "%s;", finish_head(out, method));
	c_line(out, "%s;", answer_head(out, method));
	c_gap(out);
}

static void open_function(struct c_printer *out, const char *head)
{
	c_gap(out);
	c_line(out, "%s", head);
	c_line(out, "{");
}

static void write_parameter(struct c_printer *out, const struct aidl_member *parameter)
{
	struct c_value value = c_borrowed(out, parameter);
	struct aidl_type pointer = *value.type;

	if (c_is_inline_struct(value.type))
		c_require(out, parameter->c_name, parameter->name);
	if (c_is_inline_array(value.type)) {
		/* As a parameter it is a pointer, which may be NULL. */
		pointer.fixed = NULL;
		value.type = &pointer;
		value.count = c_format(out, "%zu", pointer.length);
	}
	c_write(out, value, NULL);
}

static void define_write_request(struct c_printer *out, const struct aidl_member *method)
{
	const struct c_method *names = method->c_method;

	out->parcel = names->request;
	open_function(out, c_format(out, "static bnd_parcel *%s(%s%s)", names->write_request,
				    self_of(out, method), c_parameters(out, method, C_REQUEST)));
	if (!method->parameters) {
		c_line(out, "return %s_request(%s);", method->owner->c->name, names->self);
		c_line(out, "}");
		return;
	}
	c_line(out, "bnd_parcel *%s = %s_request(%s);", names->request, method->owner->c->name,
	       names->self);
	c_gap(out);
	aidl_for_each(parameter, method->parameters) {
		if (aidl_sends_length(parameter))
			c_line(out, "bnd_aidl_write_length(%s, %s);", names->request,
			       parameter->c_count);
		else if (parameter->direction & AIDL_IN)
			write_parameter(out, parameter);
	}
	c_line(out, "return %s;", names->request);
	c_line(out, "}");
}

static void define_start(struct c_printer *out, const struct aidl_member *method)
{
	const struct c_method *names = method->c_method;

	open_function(out, start_head(out, method));
	c_line(out, "BND_AUTO_PARCEL *%s = %s(%s%s);", names->request, names->write_request,
	       names->self, c_arguments(out, method, C_REQUEST, C_AS_PARAMETERS));
	c_gap(out);
	c_line(out, "return bnd_transact_async(%s_as_binder(%s), %s, %s, %s, %s, %s, %s);",
	       method->owner->c->name, names->self, names->code, names->request, flags_of(method),
	       names->done, names->state, names->id);
	c_line(out, "}");
}

/* Goes on with @action unless an earlier step has failed. */
static void then(struct c_printer *out, const struct c_method *names, const char *action)
{
	c_line(out, "%s = %s ?: %s;", names->status, names->status, action);
}

static void define_finish(struct c_printer *out, const struct aidl_member *method)
{
	const struct c_method *names = method->c_method;
	unsigned int frees = 0;

	out->parcel = names->reply;
	open_function(out, finish_head(out, method));
	c_for_each_output(output, method) {
		c_blank(out, c_pointed_to(out, output));
		if (c_needs_freeing(output->type))
			frees += output->type->fixed ? 2 : 1;
	}
	then(out, names, c_format(out, "bnd_read_exception(%s, NULL)", names->reply));
	c_for_each_output(output, method)
		then(out, names, c_read(out, c_pointed_to(out, output)));
	if (frees) {
		c_open_body(out, c_format(out, "if (%s)", names->status), frees > 1);
		c_for_each_output(output, method)
			c_free(out, c_pointed_to(out, output));
		c_close_body(out, frees > 1);
	}
	c_line(out, "return %s;", names->status);
	c_line(out, "}");
}

static void declare_variable(struct c_printer *out, const struct aidl_member *variable,
			     bool is_blank)
{
	const char *literal = is_blank ? c_blank_literal(variable->type) : NULL;

	c_line(out, "%s%s%s;", c_declare(out, variable->type, variable->c_name, C_OWNED),
	       literal ? " = " : "", literal ?: "");
	if (variable->c_count)
		c_line(out, "size_t %s%s;", variable->c_count, is_blank ? " = 0" : "");
}

static void update_parameter(struct c_printer *out, const struct aidl_member *parameter)
{
	const struct c_value old = c_pointed_to(out, parameter);
	const struct aidl_member *update = parameter->c_update;

	c_free(out, old);
	if (!c_is_inline_array(old.type))
		c_line(out, "%s = %s;", old.place, update->c_name);
	else
		c_line(out, "memcpy(%s, %s, sizeof(%s));", old.place, update->c_name,
		       update->c_name);
	if (old.count)
		c_line(out, "%s = %s;", old.count, update->c_count);
}

/* An inout parameter changes only if the whole reply is good. */
static void finish_call(struct c_printer *out, const struct aidl_member *method, bool has_updates)
{
	const struct c_method *names = method->c_method;
	const char *finish =
		c_format(out, "%s(%s, %s%s)", names->finish, names->status, names->reply,
			 c_arguments(out, method, C_OUTPUTS, C_AS_CALLED));

	if (!has_updates) {
		c_line(out, "return %s;", method->is_oneway ? names->status : finish);
		return;
	}
	c_line(out, "%s = %s;", names->status, finish);
	c_line(out, "if (%s)", names->status);
	c_inner_line(out, "return %s;", names->status);
	aidl_for_each(parameter, method->parameters)
		if (parameter->c_update)
			update_parameter(out, parameter);
	c_line(out, "return BND_OK;");
}

static void define_proxy(struct c_printer *out, const struct aidl_member *method)
{
	const struct c_method *names = method->c_method;
	const char *interface = method->owner->c->name;
	bool has_updates = false;

	open_function(out, c_format(out, "static bnd_status %s(%s%s)", names->proxy,
				    self_of(out, method), c_parameters(out, method, C_CALL)));
	c_line(out, "struct %s *%s = %s_get_default_impl();", interface, names->fallback,
	       interface);
	c_line(out, "BND_AUTO_PARCEL *%s = %s(%s%s);", names->request, names->write_request,
	       names->self, c_arguments(out, method, C_REQUEST, C_AS_CALLED));
	if (!method->is_oneway)
		c_line(out, "BND_AUTO_PARCEL *%s = NULL;", names->reply);
	c_line(out, "bnd_status %s = bnd_transact(%s_as_binder(%s), %s, %s, %s, %s);",
	       names->status, interface, names->self, names->code, names->request,
	       method->is_oneway ? "NULL" : c_address_of(out, names->reply), flags_of(method));
	aidl_for_each(parameter, method->parameters) {
		if (parameter->c_update)
			declare_variable(out, parameter->c_update, false);
		has_updates |= parameter->c_update != NULL;
	}
	c_gap(out);
	c_line(out, "if (BND_FALLS_BACK(%s, %s, %s, %s))", names->status, names->self,
	       names->fallback, method->c_name);
	c_inner_line(out, "return %s->methods->%s(%s%s);", names->fallback, method->c_name,
		     names->fallback, c_arguments(out, method, C_CALL, C_AS_PARAMETERS));
	finish_call(out, method, has_updates);
	c_line(out, "}");
}

static void define_answers(struct c_printer *out, const struct aidl_member *method)
{
	const struct c_method *names = method->c_method;

	out->parcel = names->reply;
	open_function(out, c_format(out, "static void %s(bnd_parcel *%s%s)", names->write_reply,
				    names->reply, c_parameters(out, method, C_RESULTS)));
	c_line(out, "bnd_write_no_exception(%s);", names->reply);
	c_for_each_output(output, method)
		write_parameter(out, output);
	c_line(out, "}");

	open_function(out, answer_head(out, method));
	c_line(out, "%s(bnd_reply_parcel(%s)%s);", names->write_reply, names->reply,
	       c_arguments(out, method, C_RESULTS, C_AS_PARAMETERS));
	c_line(out, "return bnd_reply_send(%s, BND_OK);", names->reply);
	c_line(out, "}");
}

static void declare_blank(struct c_printer *out, const struct aidl_member *variable)
{
	declare_variable(out, variable, true);
}

static void finish_blanking(struct c_printer *out, const struct aidl_member *variable)
{
	if (!c_blank_literal(variable->type))
		c_blank(out, c_value_of(out, variable, ""));
}

static void free_variable(struct c_printer *out, const struct aidl_member *variable)
{
	c_free(out, c_value_of(out, variable, ""));
}

static void for_variables(struct c_printer *out, const struct aidl_member *method,
			  void (*emit)(struct c_printer *out, const struct aidl_member *variable))
{
	aidl_for_each(parameter, method->parameters)
		emit(out, parameter);
	if (method->c_method->result)
		emit(out, method->c_method->result);
}

static void define_stub(struct c_printer *out, const struct aidl_member *method)
{
	const struct c_method *names = method->c_method;

	out->parcel = names->request;
	open_function(out, c_format(out, "static bnd_status %s(%s, bnd_parcel *%s%s%s)",
				    names->serve, self_of(out, method), names->request,
				    method->is_oneway ? "" : ", bnd_parcel *",
				    method->is_oneway ? "" : names->reply));
	c_line(out, "bnd_status %s = BND_OK;", names->status);
	for_variables(out, method, declare_blank);
	c_gap(out);
	c_line(out, "if (!%s->methods->%s)", names->self, method->c_name);
	c_inner_line(out, "return BND_UNKNOWN_TRANSACTION;");
	for_variables(out, method, finish_blanking);

	aidl_for_each(parameter, method->parameters) {
		if (aidl_sends_length(parameter))
			then(out, names,
			     c_format(out, "bnd_aidl_read_length(%s, &%s)", names->request,
				      parameter->c_count));
		else if (parameter->direction & AIDL_IN)
			then(out, names, c_read(out, c_value_of(out, parameter, "")));
	}
	then(out, names, c_format(out, "bnd_aidl_accept(%s)", names->request));
	then(out, names,
	     c_format(out, "%s->methods->%s(%s%s)", names->self, method->c_name, names->self,
		      c_arguments(out, method, C_CALL, C_IN_VARIABLES)));
	if (!method->is_oneway) {
		c_line(out, "if (%s)", names->status);
		c_inner_line(out, "%s = bnd_aidl_write_failure(%s, %s);", names->status,
			     names->reply, names->status);
		c_line(out, "else");
		c_inner_line(out, "%s(%s%s);", names->write_reply, names->reply,
			     c_arguments(out, method, C_RESULTS, C_IN_VARIABLES));
	}
	for_variables(out, method, free_variable);
	c_line(out, "return %s;", names->status);
	c_line(out, "}");
}

void c_define_method(struct c_printer *out, const struct aidl_member *method)
{
	out->indexes = method->c_method->indexes;
	c_gap(out);
	c_comment(out, c_quote_method(out, method));
	define_write_request(out, method);
	if (!method->is_oneway) {
		define_start(out, method);
		define_finish(out, method);
	}
	define_proxy(out, method);
	if (!method->is_oneway)
		define_answers(out, method);
	define_stub(out, method);
}
