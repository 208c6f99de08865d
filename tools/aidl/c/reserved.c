// SPDX-License-Identifier: MIT
#include <ctype.h>
#include <string.h>
#include <tools/aidl/base/table.h>

#include "reserved.h"

#define LOWER_CASE "abcdefghijklmnopqrstuvwxyz"
#define UPPER_CASE "ABCDEFGHIJKLMNOPQRSTUVWXYZ"

static const char keywords[] =
	" alignas alignof and and_eq asm auto bitand bitor bool break case catch char class"
	" co_await co_return co_yield compl concept const const_cast consteval constexpr constinit"
	" continue contract_assert decltype default delete do double dynamic_cast else explicit"
	" export extern float for friend goto if inline int long mutable namespace new noexcept not"
	" not_eq nullptr operator or or_eq private protected public register reinterpret_cast"
	" requires restrict return short signed sizeof static static_assert static_cast struct"
	" switch template this thread_local throw try typedef typeid typename typeof typeof_unqual"
	" unsigned using virtual void volatile while xor xor_eq ";

/* Those in lower case that compilers and the common headers define. */
static const char macros[] =
	" I complex d_fileno errno h_addr h_errno i386 imaginary linux math_errhandling mips"
	" noreturn powerpc s6_addr sa_handler sa_sigaction sched_priority si_addr si_band si_fd"
	" si_int si_pid si_ptr si_status si_uid si_value sigev_notify_attributes"
	" sigev_notify_function sparc st_atime st_ctime st_mtime stderr stdin stdout unix ";

/* These expand only before a parenthesis. */
static const char function_macros[] =
	" alloca assert assert_perror be16toh be32toh be64toh htobe16 htobe32 htobe64 htole16"
	" htole32 htole64 htonl htons isalnum isalpha isascii isblank iscntrl isdigit isfinite"
	" isgraph isinf islower isnan isnormal isprint ispunct isspace isupper isxdigit le16toh"
	" le32toh le64toh major makedev minor ntohl ntohs offsetof setjmp signbit strdupa strndupa"
	" timeradd timerclear timercmp timerisset timersub toascii tolower toupper unreachable"
	" va_arg va_copy va_end va_start ";

static bool starts_with(const char *name, const char *start)
{
	return !strncmp(name, start, strlen(start));
}

bool c_has_reserved_start(const char *name)
{
	return (name[0] == '_' && (name[1] == '_' || isupper(name[1]))) ||
	       starts_with(name, "bnd_") || starts_with(name, "BND_");
}

/* Such as EOF, PRId64 and P_tmpdir. */
static bool looks_like_macro(const char *name)
{
	return isupper(name[0]) && name[1] &&
	       (!strpbrk(name, LOWER_CASE) || name[1] == '_' || starts_with(name, "PRI") ||
		starts_with(name, "SCN") || starts_with(name, "SYS_"));
}

bool c_is_reserved(const char *name, enum c_role role)
{
	size_t length = strlen(name);

	return aidl_is_among(name, keywords) || aidl_is_among(name, macros) ||
	       looks_like_macro(name) || (length > 2 && !strcmp(name + length - 2, "_t")) ||
	       (role == C_METHOD && aidl_is_among(name, function_macros)) ||
	       (role == C_VARIABLE && aidl_is_among(name, " free memcpy memset "));
}

/* The C library has hardly a name in mixed case, and looks_like_macro() knows those. */
bool c_is_reserved_stem(const char *name)
{
	return !strpbrk(name, LOWER_CASE) || !strpbrk(name, UPPER_CASE) || !isalpha(name[0]) ||
	       looks_like_macro(name) || c_has_reserved_start(name) || starts_with(name, "aidl_");
}
