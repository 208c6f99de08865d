/* SPDX-License-Identifier: MIT */
/* The code for an interface. */
#ifndef AIDL_C_INTERFACE_H
#define AIDL_C_INTERFACE_H

#include "backend.h"
#include "spelling.h"

void c_declare_interface(struct c_printer *out, const struct aidl_decl *decl,
			 const struct c_options *options);
void c_define_interface(struct c_printer *out, const struct aidl_decl *decl,
			const struct c_options *options);

#endif /* AIDL_C_INTERFACE_H */
