/* One heap at one moment. Whatever draws, lists or exports a heap asks here, and so does not know
 * which allocator made it. source.h is the other side: what an allocator has to answer. */
#ifndef HEAPSCOPE_SCENE_SCENE_H
#define HEAPSCOPE_SCENE_SCENE_H

#include "heapscope/base/arith.h"
#include "heapscope/memory/crash.h"
#include "heapscope/process/sources.h"
#include "heapscope/timeline/timeline.h"

enum { MOST_HIGHLIGHTS = 8, MOST_DAMAGE_TOLD = 20 };

/* What all the blocks of a heap have in common. Sizes are in bytes. */
typedef struct {
    unsigned tag, link; /* in a word of each kind */
    unsigned header;    /* from a block's start to its payload */
    unsigned used_tags; /* what a used block spends on header and footer */
    Footer footer;
    uint64_t min_block;
    unsigned list_count; /* an implicit list counts as one */
    bool has_links, has_sentinels;
    bool is_on_paper; /* tags and links are kept elsewhere, so the free blocks are "holes" */
    bool is_students; /* its layout is a guess, and a BLOCK_LOST is bytes of unknown use */
} HeapTraits;

/* Something that is wrong with the heap. */
typedef struct {
    Address block, word; /* either may be NO_BLOCK */
    Text words;          /* only for the first MOST_DAMAGE_TOLD */
} Damage;

/* The line of C that the last request came from, or that the allocator has stopped at. */
typedef struct {
    const char *path; /* NULL if there is none */
    unsigned line;
    Sources *sources; /* for its text, which may be absent */
} CodePlace;

typedef struct {
    const Trace *trace;
    const Settings *settings;
    HeapTraits traits;
    Stats stats; /* its `requests` is the position, and its `heap_size` the end of the heap */
    Address blocks_start, blocks_end;
    uint64_t block_count;
    Address highest_payload_end;
    const Sample *samples; /* over the trace, as far as it has been run; at least one */
    size_t sample_count;

    Address selected; /* the start of a block, or NO_BLOCK */
    bool has_rival;   /* it shares the screen with another */
    bool is_paused;   /* in the middle of the last request */
    bool has_crashed; /* and if so, how: */
    Crash crash;
    ARRAY(Damage) damage;
    Text notes; /* lines from scene_check on what is odd, but no damage */

    CodePlace code;

    /* What the last request did. */
    Outcome outcome;
    uint64_t probes;
    Address changed[MOST_HIGHLIGHTS]; /* in the blocks that it changed, the chief one first */
    size_t changed_count;
    Span compacted; /* every block in here has changed too */
    ARRAY(Span) writes;

    /* For scene/ alone. */
    const struct HeapSource *source;
    const Replay *replay;
    const struct BlockTable *table;
    const struct Memory *memory;
    void *kept; /* the source's own */
} Scene;

/* `selected` is any address in a block, or NO_BLOCK. The scene is void once the replay moves. */
Scene scene_of(const Replay *replay, Address selected);
void scene_free(Scene *scene);

/* The scenes of a timeline: the main one, and the rival's if there is one. */
typedef struct {
    Scene each[2];
    size_t count;
} Scenes;

Scenes scenes_of(const Timeline *timeline, Address selected);
void scenes_free(Scenes *scenes);

/* Which blocks lie here? None of these costs more than O(log n). A size of 0 means "none". */

OwnedBlock scene_block_at(const Scene *scene, Address address);
Block scene_nth_block(const Scene *scene, uint64_t rank);
uint64_t scene_free_between(const Scene *scene, Address from, Address to);

/* The bytes asked for that lie in a range. For shading only: in a heap of very many blocks, its
 * used bytes are exact, but their share of payload is that of a sample. */
uint64_t scene_payload_between(const Scene *scene, Address from, Address to);

#define FOR_EACH_BLOCK(owned, scene)                                                               \
    for (OwnedBlock owned = scene_block_at(scene, (scene)->blocks_start); (owned).block.size;      \
         (owned) = scene_block_at(scene, block_end((owned).block)))

/* Adds to counts[n] the free blocks that are larger than 2^(n-1), up to 2^n. Visits them all. */
void scene_count_free_sizes(const Scene *scene, uint64_t counts[65]);

/* Whose is this block? */

static inline Address scene_payload_of(const Scene *scene, Address block)
{
    return block + scene->traits.header;
}

/* Of a used block: the name of its pointer, and the bytes asked for. */
Label scene_name(const Scene *scene, OwnedBlock owned);
uint64_t scene_requested(const Scene *scene, OwnedBlock owned);

/* The name that a used block was made under, or NULL_NAME. */
NameId scene_owner_name(const Scene *scene, OwnedBlock owned);

/* The request that made a block. NULL for a stated one, too. */
const Request *scene_origin(const Scene *scene, OwnedBlock owned);

/* Whether it is one of the used blocks that `holes` puts between its holes. */
bool scene_is_wall(const Scene *scene, OwnedBlock owned);

/* Whose a free block was: "e", or "c+d+e" after merging. Empty if nobody's, or long ago. Looks
 * through recent requests, so it is for a heap of few blocks. */
Label scene_former_names(const Scene *scene, Block free_block);

/* How far into a used block's payload the program has written. */
uint64_t scene_written(const Scene *scene, OwnedBlock owned);

/* Whether no pointer to a used block is left, so that it can't be freed. */
bool scene_is_unreachable(const Scene *scene, OwnedBlock owned);

Pointer scene_pointer(const Scene *scene, NameId name);

/* What are its parts, and what does this word mean? */

typedef enum {
    PART_LIST_HEAD,
    PART_ALIGNMENT,
    PART_PROLOGUE,
    PART_EPILOGUE,
    PART_HEADER,
    PART_NEXT,
    PART_PREV,
    PART_FOOTER,
    PART_SPARE, /* of a header that is wider than its tag */
    PART_OWN,   /* a student's allocator's, for a purpose that is not known */
    PART_PAYLOAD,
    PART_PADDING,
    PART_UNUSED, /* inside a free block */
    PART_LOST,
} PartKind;

typedef struct {
    PartKind kind;
    Address address, end;
    OwnedBlock owned; /* the block that it belongs to, if any */
} Part;

/* `address` is in the heap. The second is for callers who know its block already. */
Part part_at(const Scene *scene, Address address);
Part part_in(const Scene *scene, OwnedBlock owned, Address address);

/* The block's first part of a kind. Its `end` is 0 if there is none. */
Part part_of_kind(const Scene *scene, OwnedBlock owned, PartKind kind);

/* Whether the allocator reads it. */
bool part_is_metadata(PartKind kind);

/* A word of 1 to 8 bytes that lies in the heap. */
uint64_t scene_load(const Scene *scene, Address address, unsigned width);

/* The first address from `address` on that may not hold zero, or `end` if there is none. */
Address scene_next_written(const Scene *scene, Address address, Address end);

/* What a header, a footer or a sentinel says. */
typedef struct {
    uint64_t size;
    BlockState state;
    enum { LEFT_UNSAID, LEFT_FREE, LEFT_USED } left;
} Tag;

Tag scene_read_tag(const Scene *scene, uint64_t word, PartKind kind);

/* The block that a link leads to, which may lie outside the heap, or NO_BLOCK for NULL. */
Address scene_read_link(const Scene *scene, uint64_t word, Part part);

/* What is on each list? */

#define NO_RANK UINT64_MAX

typedef enum { ENDS_IN_NULL, ENDS_IN_LOOP, ENDS_WILD } ListEnding;

/* One free list in list order. An implicit list is read as its free blocks, in address order. */
typedef struct {
    const Scene *scene;
    unsigned list;
    Label name;                 /* of its class: "≤64", ">4K" */
    uint64_t smallest, largest; /* its class; the largest is UINT64_MAX if there is no bound */
    uint64_t count;
    Address rover; /* or NO_BLOCK */
    ListEnding ending;
    Address last_link; /* the block that a loop or a wild link leads to */
    bool was_walked;   /* then these are its blocks: */
    ARRAY(Block) walked;
} Listing;

Listing listing_open(const Scene *scene, unsigned list);
Listing listing_open_for(const Scene *scene, Block free_block);
void listing_close(Listing *listing);

/* `rank` is below `count`. */
Block listing_at(const Listing *listing, uint64_t rank);

/* Of the block at `address`, or NO_RANK if that is not on this list. */
uint64_t listing_rank_of(const Listing *listing, Address address);

/* What changed, and what is wrong? */

/* Whether `stats` has a true value for it. Not every allocator lets everything be counted. */
bool scene_knows(const Scene *scene, const Statistic *statistic);

bool scene_changed(const Scene *scene, Address from, Address to);
bool scene_wrote(const Scene *scene, Address from, Address to);

/* The selected block, or else the chief changed one, or else NO_BLOCK. */
Address scene_focus(const Scene *scene);

/* Fills `damage` from the bytes, even where nothing has cast doubt on the heap. */
void scene_check(Scene *scene);

#endif
