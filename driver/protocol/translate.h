/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Filling a buffer from the sender's memory. Each offset and object is read
 * once, and only its translation is written: the receiver can watch its buffer
 * being filled, and must never see one of the sender's pointers there.
 */
#ifndef BINDERY_TRANSLATE_H
#define BINDERY_TRANSLATE_H

#include <uapi/binder.h>

#include "protocol/parcel.h"

enum bindery_reason bindery_parcel_fill(struct bindery_parcel *parcel,
					const struct binder_transaction_data_sg *request);

#endif /* BINDERY_TRANSLATE_H */
