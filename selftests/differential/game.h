/* SPDX-License-Identifier: GPL-2.0 */
/* A game is a few processes, each with a player on both drivers, taking one step at a time. */
#ifndef DIFFERENTIAL_GAME_H
#define DIFFERENTIAL_GAME_H

#include "player.h"

enum side { OURS, ORACLE, SIDES };

struct game;

/* How often each driver has woken a sleeping thread, for good reason or not, in all games. */
extern unsigned long wake_ups[SIDES];

struct game *game_start(const char *const devices[SIDES], struct rules rules);
/* Returns a transcript for each side, valid until the next step. */
const struct transcript *game_step(struct game *game, const struct step *step);
void game_end(struct game *game);

#endif /* DIFFERENTIAL_GAME_H */
