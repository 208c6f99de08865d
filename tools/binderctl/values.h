/* SPDX-License-Identifier: MIT */
/* Between a parcel's values and their spelling on the command line. Mistakes end the program. */
#ifndef BINDERCTL_VALUES_H
#define BINDERCTL_VALUES_H

#include <bindery/bindery.h>

/* As opposed to a code. */
bool is_method_name(const char *word);
bool takes_value(const char *type);
/* Returns NULL, or else what a value of that @type must be. */
const char *write_argument(bnd_parcel *parcel, const char *type, const char *value);
/* @words are types and values, up to a NULL. */
void write_arguments(bnd_parcel *parcel, char **words);

/* Reads one @type. Free @text. A literal, such as a number or null, is JSON as it stands. */
bnd_status read_as_text(bnd_parcel *parcel, const char *type, char **text, bool *is_literal);
/* @list is a list with commas, or NULL. */
void check_reply_types(const char *list);
/* Prints what is beyond @list by guessing. False if the reply holds an exception. */
bool print_reply(bnd_parcel *reply, const char *list);

#endif /* BINDERCTL_VALUES_H */
