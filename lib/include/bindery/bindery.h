/* SPDX-License-Identifier: MIT */
/*
 * libbindery: Binder's object model in C.
 *
 * Unless a function says otherwise:
 *  - It returns BND_OK or a negative bnd_status; bnd_error_message() explains a failure.
 *  - It borrows its arguments. What it returns through a pointer is the caller's to unref or
 *    free, and is NULL after a failure.
 *  - Any thread may call it. A parcel, though, is for one thread at a time.
 *  - A NULL context means the default one. Unref and free functions accept NULL.
 */
#ifndef BINDERY_BINDERY_H
#define BINDERY_BINDERY_H

#include <bindery/async.h>
#include <bindery/binder.h>
#include <bindery/context.h>
#include <bindery/interface.h>
#include <bindery/link.h>
#include <bindery/parcel.h>
#include <bindery/service.h>
#include <bindery/status.h>

#endif /* BINDERY_BINDERY_H */
