#include "heapscope/scene/naming.h"

#include "heapscope/design/presets.h"
#include "heapscope/scene/source.h"
#include "heapscope/trace/writer.h"

static bool is_in_units(const Scene *scene, uint64_t number)
{
    return scene->traits.is_on_paper && number > 0 && number % 1024 == 0;
}

/* A book that gives its sizes in K gives its addresses in K too. */
Label scene_address(const Scene *scene, Address address)
{
    const Settings *settings = scene->settings;
    if (settings->radix == RADIX_DECIMAL && settings->base == 0 && is_in_units(scene, address))
        return number_size(address);
    return settings_address(settings, address);
}

Label scene_exact_bytes(const Scene *scene, uint64_t bytes)
{
    return is_in_units(scene, bytes) ? number_size(bytes)
                                     : label_format("%s B", number_digits(bytes).text);
}

/* An exercise wants its answer to the byte. */
Label scene_bytes(const Scene *scene, uint64_t bytes)
{
    return scene->traits.is_on_paper ? scene_exact_bytes(scene, bytes) : number_bytes(bytes);
}

void scene_add_call(Text *text, const Scene *scene, Request request)
{
    const Trace *trace = scene->trace;
    if (request.kind == REQUEST_MALLOC && !request.detail && is_in_units(scene, request.size))
        text_addf(text, "%s = malloc(%s)", names_label(&trace->names, request.name).text,
                  number_size(request.size).text);
    else
        trace_add_call(text, trace, request);
}

static void add_setting(Text *text, const char *name, const Settings *settings)
{
    setting_add_value(text, setting_find(name, NULL), settings);
}

void settings_add_design(Text *text, const Settings *settings)
{
    const Preset *preset = preset_nearest(settings);
    Settings base = preset_settings(preset);
    if (preset != PRESETS && (settings->list != LIST_BUDDY || settings_are_on_paper(settings)))
        text_addf(text, "%s: ", preset->name);
    else
        base = settings_default();
    add_setting(text, "list", settings);
    text_add(text, " · ");
    add_setting(text, "fit", settings);
    text_add(text, " fit");
    if (settings->list != LIST_IMPLICIT) {
        text_add(text, " · ");
        add_setting(text, "order", settings);
    }
    base.list = settings->list;
    base.fit = settings->fit;
    base.order = settings->order;
    if (settings_add_difference(NULL, settings, &base)) {
        text_add(text, " · ");
        settings_add_difference(text, settings, &base);
    }
}

const char *block_state_name(BlockState state)
{
    return state == BLOCK_FREE ? "free" : state == BLOCK_USED ? "used" : "lost";
}

const char *scene_state_name(const Scene *scene, BlockState state)
{
    if (state == BLOCK_LOST && scene->traits.is_students)
        return "unknown";
    return state == BLOCK_FREE && scene->traits.is_on_paper ? "hole" : block_state_name(state);
}

void block_add_name(Text *text, const Scene *scene, OwnedBlock owned)
{
    const Label name = scene_name(scene, owned);
    if (owned.block.state == BLOCK_FREE && scene->traits.is_on_paper)
        text_addf(text, "the hole at %s", scene_address(scene, owned.block.address).text);
    else if (scene_owner_name(scene, owned) == NULL_NAME && !scene_origin(scene, owned))
        text_addf(text, "the %s block at %s",
                  owned.block.state == BLOCK_LOST ? scene_state_name(scene, BLOCK_LOST)
                                                  : block_state_name(owned.block.state),
                  scene_address(scene, owned.block.address).text);
    else
        text_addf(text, "%s%s", name.text[0] <= '9' ? "block " : "", name.text);
}

void part_add_name(Text *text, const Scene *scene, Part part)
{
    static const char *const names[] = {
        [PART_LIST_HEAD] = "a list head",    [PART_ALIGNMENT] = "the alignment padding",
        [PART_PROLOGUE] = "the prologue",    [PART_EPILOGUE] = "the epilogue",
        [PART_HEADER] = "the header",        [PART_NEXT] = "the next link",
        [PART_PREV] = "the prev link",       [PART_FOOTER] = "the footer",
        [PART_SPARE] = "spare header bytes", [PART_PAYLOAD] = "the payload",
        [PART_PADDING] = "the padding",      [PART_UNUSED] = "the inside",
        [PART_LOST] = "the bytes",           [PART_OWN] = "the allocator's own data",
    };
    text_add(text, names[part.kind]);
    if (part.owned.block.size) {
        text_add(text, " of ");
        block_add_name(text, scene, part.owned);
    }
}

Label tag_meaning(const Scene *scene, uint64_t word, PartKind kind)
{
    static const char *const left[] = {"", " | left free", " | left used"};
    const Tag tag = scene_read_tag(scene, word, kind);
    const Label size =
        tag.size > scene->stats.heap_size ? number_bytes(tag.size) : number_digits(tag.size);
    if (tag.state == BLOCK_LOST) /* this word does not say */
        return size;
    return label_format("%s | %s%s", size.text, block_state_name(tag.state), left[tag.left]);
}

Label listing_ending(const Listing *listing)
{
    const Scene *scene = listing->scene;
    if (listing->ending == ENDS_IN_NULL)
        return (Label){"NULL"};
    if (listing->ending == ENDS_IN_LOOP)
        return label_format("loop to %s", scene_address(scene, listing->last_link).text);
    return label_format("wild %s",
                        scene_address(scene, scene_payload_of(scene, listing->last_link)).text);
}

void scene_add_design(Text *text, const Scene *scene)
{
    scene->source->add_design(text, scene);
}

bool scene_parse_address(const Scene *scene, const char *word, Address *address, Error *error)
{
    if (!number_parse(word, "address", address, error))
        return false;
    if (*address < scene->settings->base)
        return FAIL(error, "%.60s is outside the heap, which starts at %s", word,
                    scene_address(scene, 0).text);
    *address -= scene->settings->base;
    return true;
}
