// SPDX-License-Identifier: GPL-2.0
enum INT32 { MAX, MIN }
