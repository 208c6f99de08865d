/* SPDX-License-Identifier: MIT */
/* Tokens, one at a time, and the comments among them. */
#ifndef AIDL_FRONT_LEXER_H
#define AIDL_FRONT_LEXER_H

#include "tree.h"

enum aidl_token_kind {
	AIDL_TOKEN_END,
	AIDL_TOKEN_WORD,
	AIDL_TOKEN_KEYWORD,
	AIDL_TOKEN_ANNOTATION,
	AIDL_TOKEN_NUMBER,
	AIDL_TOKEN_STRING,
	AIDL_TOKEN_CHAR,
	AIDL_TOKEN_SYMBOL,
};

struct aidl_lexer {
	struct aidl_run *run;
	const char *next;
	const char *end;
	struct aidl_place next_place;
	unsigned int nesting;

	/* The current token. */
	enum aidl_token_kind kind;
	const char *text;
	struct aidl_place place;

	struct aidl_text ahead;	 /* comments that lead up to the current token */
	struct aidl_text passed; /* those that belong to the tokens before it */
};

void aidl_lexer_start(struct aidl_lexer *lexer, struct aidl_run *run, const char *path,
		      const char *text, size_t size);
/* Returns the text of the token that it leaves. */
const char *aidl_advance(struct aidl_lexer *lexer);
/* The comments of the tokens passed since the last call, up to the end of the last one's line. */
const char *aidl_take_comment(struct aidl_lexer *lexer);

bool aidl_at(const struct aidl_lexer *lexer, const char *text);
bool aidl_accept(struct aidl_lexer *lexer, const char *text);
void aidl_expect(struct aidl_lexer *lexer, const char *text);
_Noreturn void aidl_expected(struct aidl_lexer *lexer, const char *what);
const char *aidl_expect_word(struct aidl_lexer *lexer, const char *what);
const char *aidl_expect_dotted(struct aidl_lexer *lexer, const char *what);
/* Expect a bracket, and keep count of how many are open. */
void aidl_open(struct aidl_lexer *lexer, const char *bracket);
void aidl_close(struct aidl_lexer *lexer, const char *bracket);

#endif /* AIDL_FRONT_LEXER_H */
