/* SPDX-License-Identifier: MIT */
/* What AIDL files declare. Every list is linked through @next, in the order of the source. */
#ifndef AIDL_FRONT_TREE_H
#define AIDL_FRONT_TREE_H

#include <tools/aidl/base/table.h>

#define aidl_for_each(item, first) \
	for (__typeof__ (&*(first))(item) = (first); (item); (item) = (item)->next)

#define AIDL_MAX_FILE_SIZE (4 << 20)
#define AIDL_MAX_FILES 20000
#define AIDL_MAX_NAME 1024    /* with its package */
#define AIDL_MAX_NESTING 64   /* of brackets of every kind */
#define AIDL_MAX_RANK 8	      /* of a fixed array */
#define AIDL_MAX_CHAIN 256    /* of constants that name constants, or values inside values */
#define AIDL_MAX_STRING 65535 /* as in Java */
#define AIDL_MAX_STRINGS (64 << 20)
#define AIDL_MAX_METHOD_ID 16777114

enum aidl_kind {
	AIDL_VOID,
	AIDL_BOOLEAN, /* these four are in the order in which they widen */
	AIDL_BYTE,
	AIDL_INT,
	AIDL_LONG,
	AIDL_CHAR,
	AIDL_FLOAT,
	AIDL_DOUBLE,
	AIDL_ENUM, /* the last of the scalars */
	AIDL_STRING,
	AIDL_BINDER,
	AIDL_FD,
	AIDL_HOLDER,
	AIDL_INTERFACE,
	AIDL_PARCELABLE,
	AIDL_UNION,
	AIDL_FOREIGN, /* only Java, or hand-written code, knows its bytes */
	AIDL_ARRAY,   /* T[], T[N] and List<T> */
};

/* Of the kinds from AIDL_BOOLEAN to AIDL_CHAR, AIDL_DOUBLE, AIDL_STRING or AIDL_ARRAY. */
struct aidl_value {
	struct aidl_place place;
	enum aidl_kind kind;
	int64_t integer; /* for an array, how many items it has */
	double real;
	const char *string;
	struct aidl_value *items;
	const struct aidl_member *named; /* the constant or enumerator, if it was just a name */
};

/* An expression is a list of these in postfix order, so that a long one needs no deep stack. */
struct aidl_term {
	struct aidl_term *next;
	enum { AIDL_LITERAL, AIDL_NAME, AIDL_UNARY, AIDL_BINARY, AIDL_LIST } role;
	const char *text; /* the name or the operator */
	struct aidl_value value;
	struct aidl_member *named;
};

struct aidl_type {
	struct aidl_type *next; /* among arguments */
	struct aidl_place place;
	enum aidl_kind kind;
	const char *name;	     /* as it was written */
	struct aidl_type *arguments; /* between < and > */
	struct aidl_decl *decl;	     /* unless it is built in */
	bool is_nullable; /* a nullable array's innermost items are too, if they can be */
	bool is_bare;	  /* a FileDescriptor: no word says whether it is there */

	/* Of an array. */
	struct aidl_type *item;
	bool is_list;
	struct aidl_term *fixed; /* the expression of its length, if it has one */
	size_t length;
};

enum aidl_direction { AIDL_IN = 1, AIDL_OUT = 2, AIDL_INOUT = 3 };
enum aidl_progress { AIDL_UNSEEN, AIDL_STARTED, AIDL_DONE };

/* A field, constant, enumerator, method or parameter. */
struct aidl_member {
	struct aidl_member *next;
	struct aidl_place place;
	const char *name;
	const char *comment; /* lines of UTF-8 with no comment marks, each ended; or NULL */
	struct aidl_decl *owner;
	struct aidl_type *type; /* a method's result; NULL for an enumerator */

	struct aidl_term *expression; /* a value, a default, or a method's id */
	struct aidl_member *base;     /* an enumerator without one counts on from this, or from 0 */
	int64_t offset;
	enum aidl_progress progress;
	struct aidl_value value;

	struct aidl_member *parameters;
	enum aidl_direction direction;
	bool is_oneway;
	uint32_t code;

	/* The back end's. */
	const char *c_name;
	const char *c_count;	      /* of an array's length */
	const char *c_default;	      /* of the items that an array starts with */
	struct aidl_member *c_update; /* where an inout parameter's new value is read to */
	struct c_method *c_method;
};

/* An interface, parcelable, union or enum; or, as AIDL_FOREIGN, one declared without a body. */
struct aidl_decl {
	struct aidl_decl *next; /* in its file, where each comes before those nested in it */
	struct aidl_place place;
	enum aidl_kind kind;
	const char *name;
	const char *full_name;
	const char *descriptor;
	const char *comment;
	struct aidl_file *file;
	struct aidl_decl *parent;
	struct aidl_table nested;

	struct aidl_member *members;   /* fields or methods */
	struct aidl_member *constants; /* or enumerators */
	struct aidl_table member_names;
	struct aidl_table constant_names;
	struct aidl_table type_parameters;

	enum aidl_kind backing;	    /* of an enum */
	struct aidl_decl *tag;	    /* a union's implicit enum */
	struct aidl_place enforced; /* where @EnforcePermission is, on it or a method */
	bool is_vintf;
	bool is_sensitive;
	bool is_fixed_size;
	enum aidl_progress progress;
	unsigned int depth; /* of the values inside it */

	struct c_type *c; /* the back end's */
};

struct aidl_import {
	struct aidl_import *next;
	struct aidl_place place;
	const char *name;
};

struct aidl_file {
	struct aidl_file *next;
	const char *path;
	const char *package; /* empty if there is none */
	const char *comment; /* before the package: usually the licence */
	struct aidl_import *imports;
	struct aidl_table imported; /* by their last words */
	struct aidl_decl *decls;    /* the first is the one at the top */
	bool is_input;

	struct c_file *c; /* the back end's */
};

static inline bool aidl_is_scalar(const struct aidl_type *type)
{
	return type->kind >= AIDL_BOOLEAN && type->kind <= AIDL_ENUM;
}

static inline bool aidl_is_structured(const struct aidl_type *type)
{
	return type->kind == AIDL_PARCELABLE || type->kind == AIDL_UNION;
}

/* What a scalar travels as. */
static inline enum aidl_kind aidl_wire_kind(const struct aidl_type *type)
{
	return type->kind == AIDL_ENUM ? type->decl->backing : type->kind;
}

static inline const struct aidl_type *aidl_innermost(const struct aidl_type *type)
{
	while (type->item)
		type = type->item;
	return type;
}

/* The parcelable or union that lies inside any value of @type, if there is one. */
static inline struct aidl_decl *aidl_embedded(const struct aidl_type *type)
{
	while (type->fixed && !type->is_nullable)
		type = type->item;
	return aidl_is_structured(type) && !type->is_nullable ? type->decl : NULL;
}

/* Whether a request has, in this parameter's place, the length that the caller wants back. */
static inline bool aidl_sends_length(const struct aidl_member *parameter)
{
	const struct aidl_type *type = parameter->type;

	return parameter->direction == AIDL_OUT && type->item && !type->fixed && !type->is_list;
}

#endif /* AIDL_FRONT_TREE_H */
