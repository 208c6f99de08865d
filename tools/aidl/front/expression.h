/* SPDX-License-Identifier: MIT */
#ifndef AIDL_FRONT_EXPRESSION_H
#define AIDL_FRONT_EXPRESSION_H

#include "lexer.h"

struct aidl_term *aidl_parse_expression(struct aidl_lexer *lexer);

#endif /* AIDL_FRONT_EXPRESSION_H */
