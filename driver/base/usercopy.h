/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Copies of a few words, for which a call to the general routine costs more than the copy.
 */
#ifndef BINDERY_USERCOPY_H
#define BINDERY_USERCOPY_H

#include <linux/fault-inject-usercopy.h>
#include <linux/uaccess.h>

/* put_user() and get_user(), but fault injection can fail them as it does the other copies. */
#define bindery_put_user(value, to) (should_fail_usercopy() ? -EFAULT : put_user(value, to))
#define bindery_get_user(value, from) (should_fail_usercopy() ? -EFAULT : get_user(value, from))

/* Userspace aligns them to 4 bytes at best, and not every 32-bit kernel can fetch 8 at once. */
#define BINDERY_CAN_COPY_WORDS \
	(IS_ENABLED(CONFIG_64BIT) && IS_ENABLED(CONFIG_HAVE_EFFICIENT_UNALIGNED_ACCESS))

#define bindery_for_each_word(i, size) BINDERY_UNROLLED for (size_t i = 0; i < (size) / 8; i++)

/* @to is aligned to 8 bytes, and @size is a constant multiple of 8. Return: false on a fault. */
static __always_inline bool bindery_get_words(void *to, const void __user *from, size_t size)
{
	if (!BINDERY_CAN_COPY_WORDS)
		return !copy_from_user(to, from, size);
	if (should_fail_usercopy() || !user_read_access_begin(from, size))
		return false;
	bindery_for_each_word(i, size)
		unsafe_get_user(((u64 *)to)[i], (const u64 __user *)from + i, fault);
	user_read_access_end();
	return true;
fault:
	user_read_access_end();
	return false;
}

/* Writes @first, and then @size bytes, a constant multiple of 8. */
static __always_inline bool bindery_put_words(void __user *to, u32 first, const void *from,
					      size_t size)
{
	if (!BINDERY_CAN_COPY_WORDS)
		return !bindery_put_user(first, (u32 __user *)to) &&
		       !copy_to_user(to + sizeof(first), from, size);
	if (should_fail_usercopy() || !user_write_access_begin(to, sizeof(first) + size))
		return false;
	unsafe_put_user(first, (u32 __user *)to, fault);
	bindery_for_each_word(i, size)
		unsafe_put_user(((const u64 *)from)[i], (u64 __user *)(to + sizeof(first)) + i,
				fault);
	user_write_access_end();
	return true;
fault:
	user_write_access_end();
	return false;
}

/* Up to about here, a loop of words beats the general routine. */
#define BINDERY_FEW_BYTES 192

/* Any size and alignment. The caller has checked that @to has the room. */
static __always_inline bool bindery_get_bytes(void *to, const void __user *from, size_t size)
{
	size_t done = 0;
	u64 word;
	u32 half;

	if (!BINDERY_CAN_COPY_WORDS)
		return !copy_from_user(to, from, size);
	if (should_fail_usercopy() || !user_read_access_begin(from, size))
		return false;
	for (; done < round_down(size, sizeof(word)); done += sizeof(word)) {
		unsafe_get_user(word, (const u64 __user *)(from + done), fault);
		*(u64 *)(to + done) = word;
	}
	if (size & sizeof(half)) {
		unsafe_get_user(half, (const u32 __user *)(from + done), fault);
		*(u32 *)(to + done) = half;
		done += sizeof(half);
	}
	for (; done < size; done++)
		unsafe_get_user(*(u8 *)(to + done), (const u8 __user *)(from + done), fault);
	user_read_access_end();
	return true;
fault:
	user_read_access_end();
	return false;
}

static __always_inline bool bindery_put_u32s(void __user *to, const u32 *from, size_t count)
{
	if (!BINDERY_CAN_COPY_WORDS)
		return !copy_to_user(to, from, count * sizeof(*from));
	if (should_fail_usercopy() || !user_write_access_begin(to, count * sizeof(*from)))
		return false;
	for (size_t i = 0; i < count; i++)
		unsafe_put_user(from[i], (u32 __user *)to + i, fault);
	user_write_access_end();
	return true;
fault:
	user_write_access_end();
	return false;
}

#endif /* BINDERY_USERCOPY_H */
