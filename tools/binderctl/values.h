/* SPDX-License-Identifier: MIT */
/* Between a parcel's values and their spelling on the command line. Mistakes end the program. */
#ifndef BINDERCTL_VALUES_H
#define BINDERCTL_VALUES_H

#include <bindery/bindery.h>

bool takes_value(const char *type);
/* @words are types and values, up to a NULL. */
void write_arguments(bnd_parcel *parcel, char **words);

/* @list is a list with commas, or NULL. */
void check_reply_types(const char *list);
/* Prints what is beyond @list by guessing. False if the reply holds an exception. */
bool print_reply(bnd_parcel *reply, const char *list);

#endif /* BINDERCTL_VALUES_H */
