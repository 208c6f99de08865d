// SPDX-License-Identifier: MIT
#include <ctype.h>

#include "binderctl.h"
#include "typed/definitions.h"
#include "values.h"

bool is_method_name(const char *word)
{
	return isalpha((unsigned char)*word) || *word == '_';
}

int call_command(char **operands)
{
	BND_AUTO_PARCEL *data = NULL, *reply = NULL;
	BND_AUTO_BINDER *service = NULL;
	const char *name = operands[0], *descriptor;
	int64_t code;

	if (is_method_name(operands[1]) && has_definitions())
		return call_by_name(operands);
	if (!parse_integer(operands[1], 0, UINT32_MAX, &code))
		fail(EXIT_USAGE,
		     "a method's code is a 32-bit number, not '%s'; a name needs --aidl",
		     escaped(operands[1]));
	if (options.is_oneway && options.reply_types)
		fail(EXIT_USAGE, "a oneway call has no reply");
	check_reply_types(options.reply_types);

	service = find_service(name);
	begin_call();
	end_call(bnd_get_descriptor(service, &descriptor), name, false);
	data = bnd_parcel_new(service);
	if (*descriptor)
		require(bnd_write_token(data, descriptor), name);
	write_arguments(data, operands + 2);
	begin_call();
	end_call(bnd_transact(service, code, data, &reply, options.is_oneway ? BND_FLAG_ONEWAY : 0),
		 name, true);
	if (options.is_oneway)
		return EXIT_SUCCESS;
	return print_reply(reply, options.reply_types) ? EXIT_SUCCESS : EXIT_FAILURE;
}
