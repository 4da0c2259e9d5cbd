/* Classic designs. A preset is a row of settings and nothing else. */
#ifndef HEAPSCOPE_DESIGN_PRESETS_H
#define HEAPSCOPE_DESIGN_PRESETS_H

#include "heapscope/design/settings.h"

typedef struct {
    const char *name;
    const char *design;
    const char *settings; /* what differs from the defaults, as NAME=VALUE words */
} Preset;

extern const Preset PRESETS[]; /* ends with a row whose name is NULL */

/* NULL, with the choices in `error`, if there is no such preset. `error` may be NULL. */
const Preset *preset_find(const char *name, Error *error);
void presets_add_names(Words *words);
Settings preset_settings(const Preset *preset);

/* The preset that differs from `settings` in the fewest ways. */
const Preset *preset_nearest(const Settings *settings);

/* Applies words such as "csapp fit=best": a preset's name (also as preset=NAME) replaces all the
 * settings, and NAME=VALUE changes one. Leaves `settings` alone on failure. */
bool settings_apply(Settings *settings, const char *words, Error *error);

/* The shortest such words that give `settings`. */
void settings_add_recipe(Text *text, const Settings *settings);

#endif
