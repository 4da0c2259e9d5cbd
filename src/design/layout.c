#include "heapscope/design/layout.h"

#include "heapscope/base/arith.h"
#include "heapscope/base/number.h"

#define FOUR_GIB (UINT64_C(1) << 32)
#define HOPELESS_SIZE (UINT64_C(1) << 56) /* far past any limit, and far from overflow */

static bool header_holds_links(const Settings *settings)
{
    return settings->header >= 8 + 2 * settings->link;
}

/* A block must be able to hold a byte of payload while it is used, and its tags and links while it
 * is free. */
static uint64_t smallest_block(const Layout *layout, const Settings *settings)
{
    const bool links_in_payload = settings->list != LIST_IMPLICIT && !header_holds_links(settings);
    const uint64_t when_used = layout->used_tags + 1;
    const uint64_t when_free =
        layout->header + layout->footer + (links_in_payload ? 2 * layout->link : 0);
    const uint64_t size =
        layout->is_outside ? max_u64(settings->min_block, 1)
                           : align_up(max_u64(max_u64(when_used, when_free), settings->min_block),
                                      settings->align);
    return settings->list == LIST_BUDDY ? power_of_two_up(size) : size;
}

static uint64_t heap_limit(const Settings *settings)
{
    uint64_t limit = settings->heap_size;
    if (settings_are_on_paper(settings))
        return limit;
    /* Only with 4-byte alignment can a block start at 0 and be 4G long, which its header could not
     * say. */
    if (settings->header == 4)
        limit = min_u64(limit, settings->align == 4 ? FOUR_GIB - 4 : FOUR_GIB);
    return settings->link == 4 ? min_u64(limit, FOUR_GIB - settings->base) : limit;
}

static void add_list(Layout *layout, uint64_t largest)
{
    layout->largest_in[layout->list_count++] = largest;
}

static void add_size_classes(Layout *layout, const Classes *classes)
{
    if (classes->kind == CLASSES_QUICK) {
        for (uint64_t bound = 24; bound <= 4096; bound += bound < 128 ? 8 : bound)
            add_list(layout, bound);
        return;
    }
    const uint64_t first_power = power_of_two_up(layout->min_block);
    for (unsigned i = 0; i + 1 < classes->count; i++)
        add_list(layout, classes->kind == CLASSES_POW2 ? first_power << i : classes->bounds[i]);
}

static void add_lists(Layout *layout, const Settings *settings)
{
    if (settings->list == LIST_BUDDY) {
        add_list(layout, layout->min_block);
        for (uint64_t size = 2 * layout->min_block; size <= layout->limit; size *= 2)
            add_list(layout, size);
        return;
    }
    if (settings->list == LIST_SEGREGATED)
        add_size_classes(layout, &settings->classes);
    add_list(layout, UNBOUNDED);
}

static void tabulate_small_sizes(Layout *layout)
{
    uint8_t list = 0;
    for (uint64_t size = 0; size <= LARGEST_TABLED_SIZE; size++) {
        while (size > layout->largest_in[list] && list + 1U < layout->list_count)
            list++;
        layout->list_of_small[size] = list;
    }
}

static void lay_out_tags(Layout *layout, const Settings *settings)
{
    layout->tag = (unsigned)min_u64(layout->header, 8);
    layout->footers = settings->footer;
    layout->footer = settings->footer == FOOTER_NONE ? 0 : layout->tag;
    layout->used_tags += settings->footer == FOOTER_ALL ? layout->footer : 0;
    layout->links_at = header_holds_links(settings) ? 8 : layout->header;
    layout->has_footer_left_bits = settings->left_bit == LEFT_BIT_ON;
    layout->has_left_bits = layout->has_footer_left_bits || settings->footer == FOOTER_FREE;
    if (settings->tag_size == TAG_SIZE_PAYLOAD) {
        layout->untold[BLOCK_FREE] = layout->header + layout->footer;
        layout->untold[BLOCK_USED] = layout->used_tags;
    }
}

static void lay_out_ends(Layout *layout, const Settings *settings)
{
    if (settings->heads == HEADS_INSIDE && settings->list != LIST_IMPLICIT)
        layout->heads = layout->list_count * layout->link;
    if (settings->sentinels) {
        layout->prologue = layout->header + layout->footer;
        layout->epilogue = layout->header;
    }
    const Address first_payload = align_up(
        settings->base + layout->heads + layout->prologue + layout->header, settings->align);
    layout->first_block = first_payload - layout->header - settings->base;
}

void layout_init(Layout *layout, const Settings *settings)
{
    *layout = (Layout){
        .is_outside = settings_are_on_paper(settings),
        .header = (unsigned)settings->header,
        .used_tags = (unsigned)settings->header,
        .tag = 8,
        .footers = FOOTER_NONE,
        .link = (unsigned)settings->link,
    };
    if (!layout->is_outside)
        lay_out_tags(layout, settings);
    layout->min_block = smallest_block(layout, settings);
    layout->chunk = align_up(settings->chunk, settings->align);
    layout->limit = heap_limit(settings);
    add_lists(layout, settings);
    tabulate_small_sizes(layout);
    if (!layout->is_outside)
        lay_out_ends(layout, settings);
}

Settings layout_effective_settings(const Settings *settings)
{
    Layout layout;
    layout_init(&layout, settings);
    Settings effective = *settings;
    effective.min_block = layout.min_block;
    effective.heap_size = layout.limit;
    if (layout.is_outside) {
        effective.footer = FOOTER_NONE;
        effective.sentinels = false;
        effective.heads = HEADS_OUTSIDE;
    }
    return effective;
}

static void add_adjustment(Words *phrases, const char *phrase, uint64_t asked, uint64_t applied)
{
    if (asked != applied)
        words_add(phrases, label_format("%s %s", phrase, number_size(applied).text).text);
}

void layout_list_adjustments(const Settings *settings, Words *phrases)
{
    const Settings usual = settings_default();
    Layout layout;
    layout_init(&layout, settings);
    if (layout.is_outside && settings->footer == FOOTER_FREE)
        words_add(phrases, "there are no footers");
    if (layout.is_outside &&
        (settings->heads != usual.heads || settings->left_bit != usual.left_bit ||
         settings->tag_size != usual.tag_size))
        words_add(phrases, "heads, left-bit and tag-size have no effect");
    if (settings->min_block != usual.min_block)
        add_adjustment(phrases, "min-block works out at", settings->min_block, layout.min_block);
    if (settings->heap_size != usual.heap_size)
        add_adjustment(phrases, "heap-size is at most", settings->heap_size, layout.limit);
    if (settings->chunk != usual.chunk)
        add_adjustment(phrases, "chunk works out at", settings->chunk, layout.chunk);
}

uint64_t layout_need(const Layout *layout, const Settings *settings, uint64_t size)
{
    size = min_u64(size, HOPELESS_SIZE);
    const uint64_t rounded = layout->is_outside
                                 ? layout->header + align_up(size, settings->align)
                                 : align_up(size + layout->used_tags, settings->align);
    const uint64_t need = max_u64(rounded, layout->min_block);
    return settings->list == LIST_BUDDY ? power_of_two_up(need) : need;
}

uint64_t layout_smallest_in(const Layout *layout, const Settings *settings, unsigned list)
{
    if (settings->list == LIST_BUDDY)
        return layout->largest_in[list];
    return list ? layout->largest_in[list - 1] + 1
                : min_u64(layout->min_block, layout->largest_in[0]);
}
