/* A student's free lists, as their links really are. They are walked once for a scene. */
#include "heapscope/base/must.h"
#include "heapscope/scene/student.h"

typedef struct {
    Root head;
    uint64_t start, count; /* in `blocks` */
    uint64_t smallest, largest;
    ListEnding ending;
    Address last_link;
} WalkedList;

typedef struct {
    WalkedList each[MAX_LISTS];
    unsigned count;
    bool is_walked;
    ARRAY(Block) blocks; /* list after list */
    Pool pool;
    Map places; /* in `blocks`, by address */
} WalkedLists;

unsigned student_prepare_lists(Scene *scene)
{
    const StudentHeap *heap = student_heap_of(scene);
    WalkedLists *lists = scene->kept = must_alloc(1, sizeof *lists);
    for (unsigned i = 0; i < heap->heads.count && lists->count < MAX_LISTS; i++)
        if (heap->heads.count <= MAX_LISTS ||
            student_follow_head(heap, heap->heads.at[i]) != NO_BLOCK)
            lists->each[lists->count++].head = heap->heads.at[i];
    return lists->count ? lists->count : 1;
}

void student_forget_lists(Scene *scene)
{
    WalkedLists *lists = scene->kept;
    ARRAY_FREE(lists->blocks);
    pool_free(&lists->pool);
    free(lists);
}

static void add_block(WalkedLists *lists, WalkedList *list, Block block)
{
    map_put(&lists->places, block.address, lists->blocks.count);
    ARRAY_PUSH(lists->blocks, block);
    list->smallest = list->count++ ? min_u64(list->smallest, block.size) : block.size;
    list->largest = max_u64(list->largest, block.size);
}

static void follow_links(WalkedLists *lists, WalkedList *list, const StudentHeap *heap)
{
    const BlockFormat *format = heap->inputs.format;
    const Address first = student_follow_head(heap, list->head);
    list->start = lists->blocks.count;
    for (Address at = first; at != NO_BLOCK; at = student_follow(heap, &format->next, at)) {
        const Block block = block_table_find(&heap->block_table, at).block;
        /* In the middle of a request, a list may know of a block before the table does. */
        const bool is_wild = block.size == 0 || (block.address != at && !heap->is_paused);
        if (is_wild || map_get(&lists->places, at, NULL)) {
            const bool is_ring = format->circular && at == first;
            list->ending = is_wild ? ENDS_WILD : is_ring ? ENDS_IN_NULL : ENDS_IN_LOOP;
            list->last_link = at;
            return;
        }
        add_block(lists, list, (Block){at, block_end(block) - at, block.state});
    }
}

static const WalkedLists *walked_lists(const Scene *scene)
{
    WalkedLists *lists = scene->kept;
    if (lists->is_walked)
        return lists;
    lists->is_walked = true;
    map_init(&lists->places, &lists->pool);
    for (unsigned i = 0; i < lists->count; i++)
        follow_links(lists, &lists->each[i], student_heap_of(scene));
    if (!scene->traits.has_links) {
        Listing listing = {.scene = scene};
        listing_collect_free_blocks(&listing);
        for (size_t i = 0; i < listing.walked.count; i++)
            add_block(lists, &lists->each[0], listing.walked.items[i]);
        listing_close(&listing);
    }
    return lists;
}

unsigned student_list_of(const Scene *scene, Block free_block)
{
    const WalkedLists *lists = walked_lists(scene);
    uint64_t place = UINT64_MAX;
    map_get(&lists->places, free_block.address, &place);
    for (unsigned i = 0; i < lists->count; i++)
        if (place - lists->each[i].start < lists->each[i].count)
            return i;
    return 0;
}

/* The stores do not tell where a class ends, so a list is named for what is on it. */
static Label name_of(const WalkedList *list)
{
    if (list->count == 0)
        return (Label){"?"};
    if (list->smallest == list->largest)
        return number_size(list->largest);
    return label_format("%s-%s", number_brief(list->smallest).text,
                        number_brief(list->largest).text);
}

void student_open_list(Listing *listing)
{
    const WalkedList *list = &walked_lists(listing->scene)->each[listing->list];
    listing->name = name_of(list);
    listing->smallest = list->smallest;
    listing->largest = list->count ? list->largest : UINT64_MAX;
    listing->count = list->count;
    listing->rover = NO_BLOCK;
    listing->ending = list->ending;
    listing->last_link = list->last_link;
}

Block student_list_at(const Listing *listing, uint64_t rank)
{
    const WalkedLists *lists = walked_lists(listing->scene);
    return lists->blocks.items[lists->each[listing->list].start + rank];
}

uint64_t student_list_rank_of(const Listing *listing, Block free_block)
{
    const WalkedLists *lists = walked_lists(listing->scene);
    const WalkedList *list = &lists->each[listing->list];
    uint64_t place = UINT64_MAX;
    map_get(&lists->places, free_block.address, &place);
    return place - list->start < list->count ? place - list->start : NO_RANK;
}
