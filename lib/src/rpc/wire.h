/* SPDX-License-Identifier: MIT */
/* Android's RPC binder protocol, versions 0 to 2. Integers are in host order. */
#ifndef BND_RPC_WIRE_H
#define BND_RPC_WIRE_H

#include <stdint.h>

enum {
	WIRE_VERSION_FDS = 1,	 /* adds the parcel's size, and a table of its descriptors */
	WIRE_VERSION_LISTED = 2, /* the table lists binders too */
	WIRE_VERSION_NEWEST = 2
};

#define WIRE_MAX_BODY 614400
#define WIRE_MAX_FDS 253
#define WIRE_ID_SIZE 32
#define WIRE_INIT "cci\0\0\0\0" /* 8 bytes, from the side that will call on a connection */

#define WIRE_SERVER_CALLS 1 /* a hello's option */
enum { WIRE_NO_FDS, WIRE_UNIX_FDS };

struct wire_hello {
	uint32_t version;
	uint8_t options;
	uint8_t fd_mode;
	uint8_t reserved[8];
	uint16_t id_size; /* zero for a new session; else the id follows */
};

/* To the hello of a new session. */
struct wire_answer {
	uint32_t version;
	uint32_t reserved;
};

enum { WIRE_TRANSACT, WIRE_REPLY, WIRE_RETURN };

struct wire_header {
	uint32_t command;
	uint32_t body_size;
	uint64_t reserved;
};

#define WIRE_OF_CLIENT 1
#define WIRE_OF_SERVER 3

struct wire_address {
	uint32_t owner;
	uint32_t id;
};

/* The parcel follows each of the next two, and then the offsets of its objects. */
struct wire_transact {
	struct wire_address target;
	uint32_t code;
	uint32_t flags;
	uint64_t oneway_number;
	uint32_t parcel_size;
	uint32_t reserved[3];
};

/* Version 0 has only the status. */
struct wire_reply {
	int32_t status;
	uint32_t parcel_size;
	uint32_t reserved[3];
};

/* Our one addition to a reply: why it has failed. Android reads no parcel after a failure. */
#define WIRE_EXCUSE 0x79687742
struct wire_excuse {
	uint32_t magic;
	uint32_t cause; /* an enum bnd_cause */
};

/* Android's DEC_STRONG: gives back some of the times that an address was received. */
struct wire_return {
	struct wire_address address;
	uint32_t amount;
	uint32_t reserved;
};

/* What the address of all zeroes answers. */
enum { WIRE_GET_ROOT, WIRE_GET_THREADS, WIRE_GET_ID };

/* An object in a parcel: its type, and then an address, or an index among the descriptors. */
enum { WIRE_NULL, WIRE_BINDER, WIRE_FD };

struct wire_object {
	uint32_t type;
	union {
		struct wire_address address;
		uint32_t index;
	};
};

#define WIRE_FD_SIZE 8

static inline uint32_t wire_reply_size(uint32_t version)
{
	return version < WIRE_VERSION_FDS ? sizeof(int32_t) : sizeof(struct wire_reply);
}

#endif /* BND_RPC_WIRE_H */
