/* SPDX-License-Identifier: MIT */
/* Between nodes and parcels, as AIDL says. @member has the type, and the name for messages. */
#ifndef BINDERCTL_CODEC_H
#define BINDERCTL_CODEC_H

#include "node.h"

void encode(bnd_parcel *parcel, const struct aidl_member *member, const struct node *node);
struct node *decode(bnd_parcel *parcel, const struct aidl_member *member);

#endif /* BINDERCTL_CODEC_H */
