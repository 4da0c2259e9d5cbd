/* The decisions that make one allocator differ from another. docs/allocator.md gives their rules.
 * Options, `set`, completion, help and JSON all come from the SETTINGS table. */
#ifndef HEAPSCOPE_DESIGN_SETTINGS_H
#define HEAPSCOPE_DESIGN_SETTINGS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "heapscope/base/error.h"
#include "heapscope/base/number.h"
#include "heapscope/base/text.h"
#include "heapscope/base/words.h"

enum { MAX_LISTS = 64 };

/* Each enum is in the order of its row's choices in SETTINGS. */
typedef enum { LIST_EXPLICIT, LIST_IMPLICIT, LIST_SEGREGATED, LIST_BUDDY } ListKind;
typedef enum { FIT_FIRST, FIT_NEXT, FIT_BEST, FIT_WORST } Fit;
typedef enum {
    ORDER_LIFO,
    ORDER_FIFO,
    ORDER_ADDRESS,
    ORDER_SIZE,
    ORDER_SMALLEST,
    ORDER_LARGEST
} Order;
typedef enum {
    COALESCE_IMMEDIATE,
    COALESCE_RIGHT,
    COALESCE_DEFERRED,
    COALESCE_NONE,
    COALESCE_LISTED
} Coalesce;
typedef enum { FOOTER_ALL, FOOTER_FREE, FOOTER_NONE } Footer;
typedef enum { HEADS_OUTSIDE, HEADS_INSIDE } Heads;
typedef enum { GROW_CHUNK, GROW_EXACT, GROW_DOUBLE, GROW_FIXED } Grow;
typedef enum { SLACK_KEEP, SLACK_LOSE } Slack;
typedef enum { REALLOC_RIGHT, REALLOC_MOVE, REALLOC_FIT, REALLOC_BOTH } Realloc;
typedef enum { ZERO_NULL, ZERO_BLOCK } Zero;
typedef enum { METADATA_INSIDE, METADATA_OUTSIDE } Metadata;
typedef enum { RADIX_HEX, RADIX_DECIMAL } Radix;
typedef enum { TAKE_LOW, TAKE_HIGH } Take;
typedef enum { TAG_SIZE_BLOCK, TAG_SIZE_PAYLOAD } TagSize;
typedef enum { LEFT_BIT_AUTO, LEFT_BIT_ON } LeftBit;

typedef struct {
    enum { CLASSES_POW2, CLASSES_QUICK, CLASSES_BOUNDS } kind;
    unsigned count;                 /* pow2 and bounds: classes, the open-ended last one included */
    uint64_t bounds[MAX_LISTS - 1]; /* bounds: ascending */
} Classes;

enum { MIN_BLOCK_AUTO = 0 };

/* As the user gave them. Layout (layout.h) holds the sizes that follow from them. */
typedef struct {
    ListKind list;
    Fit fit;
    Order order;
    Coalesce coalesce;
    Classes classes;

    uint64_t header, link, align, min_block;
    Footer footer;
    Heads heads;
    bool sentinels;

    Grow grow;
    uint64_t chunk, heap_size;

    uint64_t split_below, repeat;
    Slack slack;
    Realloc realloc;
    Zero zero;
    bool trim;

    uint64_t base;
    Metadata metadata;
    Radix radix;
    Take take;
    TagSize tag_size;
    LeftBit left_bit;
    bool early_stop;
} Settings;

typedef enum {
    SETTING_CHOICE, /* an enum */
    SETTING_SWITCH, /* a bool */
    SETTING_WIDTH,  /* a number from a list; with metadata=outside and a `most`, from a range */
    SETTING_NUMBER, /* a number in a range */
    SETTING_CLASSES,
} SettingKind;

/* In the order in which help lists them. */
typedef enum {
    FOR_EVERY_DAY,
    FOR_LAYOUT,
    FOR_GROWTH,
    FOR_DETAILS,
    FOR_PAPER,
    SETTING_GROUPS
} SettingGroup;

extern const char *const SETTING_GROUP_NAMES[SETTING_GROUPS];

typedef struct {
    const char *name;
    SettingKind kind;
    SettingGroup group;
    size_t offset;          /* of its field in Settings */
    const char *choices[7]; /* the default first; for numbers and classes, only suggestions */
    uint64_t least, most;
    const char *meaning;
    const char *trade_off;
} Setting;

extern const Setting SETTINGS[]; /* ends with a row whose name is NULL */

/* New settings go at the end of the table. Output that has a fixed order has these first ones in
 * one place, and the rest at its end. */
enum { ORIGINAL_SETTINGS = 21 };

Settings settings_default(void);

/* Whether the values, each of which is valid, also make sense together. */
bool settings_check(const Settings *settings, Error *error);

/* An address of the heap as these settings show it: with `base` added, in `radix`. */
Label settings_address(const Settings *settings, uint64_t address);

static inline bool settings_are_on_paper(const Settings *settings)
{
    return settings->metadata == METADATA_OUTSIDE;
}

/* NULL, with the nearest name in `error`, if there is no such setting. `error` may be NULL. */
const Setting *setting_find(const char *name, Error *error);
void settings_add_names(Words *words);

/* Both leave `settings` alone on failure. */
bool setting_parse(const Setting *setting, const char *value, Settings *settings, Error *error);
/* The first setting that has `word` among its named values, or NULL. */
const Setting *setting_with_choice(const char *word);

bool settings_set(Settings *settings, const char *name, const char *value, Error *error);

/* The value as setting_parse reads it. */
void setting_add_value(Text *text, const Setting *setting, const Settings *settings);

/* The value of a switch, a width or a number. */
uint64_t setting_number(const Setting *setting, const Settings *settings);

bool setting_differs(const Setting *setting, const Settings *a, const Settings *b);

/* "fit=best order=fifo": what differs from `base`. Returns how many settings do. `text` may be
 * NULL. */
unsigned settings_add_difference(Text *text, const Settings *settings, const Settings *base);

/* Whether a whole list is sorted anew whenever a block joins it. */
static inline bool order_is_resorted(Order order)
{
    return order == ORDER_SMALLEST || order == ORDER_LARGEST;
}

/* Whether the allocator keeps its lists sorted, and so has to find each block's place. */
static inline bool order_is_sorted(Order order)
{
    return order == ORDER_ADDRESS || order == ORDER_SIZE;
}

#endif
