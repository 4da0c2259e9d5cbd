#include "block_look.h"

#include <string.h>

#include "heapscope/base/utf8.h"

static Label without_unit(Label bytes)
{
    if (string_ends_with(bytes.text, " B"))
        bytes.text[strlen(bytes.text) - 2] = '\0';
    return bytes;
}

bool block_has_name(const Scene *scene, OwnedBlock owned)
{
    return owned.block.state == BLOCK_USED && scene_owner_name(scene, owned) != NULL_NAME;
}

BlockWords block_words(const Scene *scene, OwnedBlock owned)
{
    const Label size = scene_bytes(scene, owned.block.size);
    const Label name = block_has_name(scene, owned)
                           ? scene_name(scene, owned)
                           : label_format("%s", scene_state_name(scene, owned.block.state));
    BlockWords words = {.name = name, .size = size, .both = size};
    if (owned.block.state != BLOCK_USED || !scene_origin(scene, owned) ||
        scene_requested(scene, owned) == owned.block.size)
        return words;
    const Label asked = scene_bytes(scene, scene_requested(scene, owned));
    const bool share_unit = string_ends_with(size.text, " B");
    words.asked = label_format("asked %s", (share_unit ? without_unit(asked) : asked).text);
    words.both =
        label_format("%s of %s", (share_unit ? without_unit(asked) : asked).text, size.text);
    return words;
}

bool block_is_from_library(const Scene *scene, OwnedBlock owned)
{
    const Request *origin = scene_origin(scene, owned);
    const CallSite *site = origin ? trace_site(scene->trace, *origin) : NULL;
    return site && site->is_library;
}

Emphasis block_emphasis(const Scene *scene, OwnedBlock owned)
{
    const Block block = owned.block;
    const bool used = block.state == BLOCK_USED;
    if (block.size && block.address == scene->selected)
        return (Emphasis){used ? TONE_USED_SELECTED : TONE_FREE_SELECTED,
                          '{',
                          '}',
                          U'●',
                          legend_of(LEGEND_SELECTED),
                          legend_of(LEGEND_SELECTED_DOT),
                          true};
    if (block.size && scene_changed(scene, block.address, block_end(block)))
        return (Emphasis){used ? TONE_USED_CHANGED : TONE_FREE_CHANGED,
                          U'«',
                          U'»',
                          U'◆',
                          legend_of(LEGEND_CHANGED),
                          legend_of(LEGEND_CHANGED_DOT),
                          true};
    const Style tone = !used                                 ? TONE_FREE
                       : block_is_from_library(scene, owned) ? TONE_LIBRARY
                                                             : TONE_USED;
    return (Emphasis){.tone = tone, .opening = '[', .closing = ']'};
}

Fill block_fill(const Scene *scene, OwnedBlock owned, Style tone, PartKind kind)
{
    const HeapTraits *traits = &scene->traits;
    if (owned.block.size == 0)
        return (Fill){U'▚', STYLE_HATCH,
                      legend_of(traits->has_sentinels ? LEGEND_SENTINEL : LEGEND_OVERHEAD)};
    if (scene_is_wall(scene, owned))
        return (Fill){U'▚', STYLE_HATCH, legend_of(LEGEND_WALL)};
    if (owned.block.state == BLOCK_LOST)
        return !traits->is_students ? (Fill){U'×', STYLE_ALERT, legend_of(LEGEND_LOST)}
                                    : (Fill){'?', STYLE_SENTINEL, legend_of(LEGEND_UNKNOWN)};
    if (owned.block.state == BLOCK_FREE)
        return (Fill){U'░', style_of(tone, INK_FILL),
                      legend_of(traits->is_on_paper ? LEGEND_HOLE : LEGEND_FREE)};
    if (kind == PART_PADDING)
        return (Fill){U'·', style_of(tone, INK_PADDING), legend_of(LEGEND_PADDING)};
    return (Fill){U'█', style_of(tone, INK_FILL),
                  legend_of(traits->is_on_paper ? LEGEND_USED : LEGEND_PAYLOAD)};
}

Label first_fitting(int width, const Label *wordings, size_t count)
{
    for (size_t i = 0; i < count; i++)
        if (wordings[i].text[0] && markup_width(wordings[i].text) <= width)
            return wordings[i];
    return (Label){""};
}

Label label_cut(Label label, int width)
{
    if (markup_width(label.text) <= width)
        return label;
    const char *end = label.text;
    for (const char *next = end; (width -= utf8_character_width(utf8_next(&next))) > 0;)
        end = next;
    return end == label.text ? (Label){""}
                             : label_format("%.*s…", (int)(end - label.text), label.text);
}
