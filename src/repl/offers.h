/* What Tab offers for each kind of argument. */
#ifndef HEAPSCOPE_REPL_OFFERS_H
#define HEAPSCOPE_REPL_OFFERS_H

#include "commands.h"

typedef void Offer(const Gap *gap, Words *offers);

Offer offer_names, offer_live_names, offer_settings, offer_changes, offer_presets, offer_traces,
    offer_positions, offer_conditions, offer_all, offer_subjects, offer_zooms, offer_explains,
    offer_lessons, offer_statistics, offer_topics;

#endif
