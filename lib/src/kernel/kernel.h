/* SPDX-License-Identifier: MIT */
/* The transport over a binder device. Nothing outside this folder needs more of it than this. */
#ifndef BND_KERNEL_KERNEL_H
#define BND_KERNEL_KERNEL_H

#include "object/transport.h"

extern const struct bnd_transport bnd_kernel_transport;

#endif /* BND_KERNEL_KERNEL_H */
