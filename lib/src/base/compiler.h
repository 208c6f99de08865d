/* SPDX-License-Identifier: MIT */
/* Attributes that the whole library shares. */
#ifndef BND_BASE_COMPILER_H
#define BND_BASE_COMPILER_H

/* The library's thread-local data is small, and a call should not pay a lookup for it. */
#define BND_THREAD_LOCAL _Thread_local __attribute__((tls_model("initial-exec")))

/* For a step of an ordinary call that a rarer path shares, or one that is smaller than a call. */
#define BND_ALWAYS_INLINE inline __attribute__((always_inline))

/* For what is rare, in a file that is compiled for speed: see LIB_HOT in lib/build.mk. */
#define BND_COLD __attribute__((cold))

/* Runs before a statically linked program's own constructors, which may use the library. */
#define BND_ON_LOAD __attribute__((constructor(101)))

#endif /* BND_BASE_COMPILER_H */
