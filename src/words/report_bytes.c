/* The heap word by word, as a textbook figure shows it. */
#include <inttypes.h>
#include <string.h>

#include "heapscope/base/arith.h"
#include "heapscope/scene/naming.h"
#include "heapscope/words/report.h"

enum { SHORTEST_FOLD = 4 /* words */ };

typedef struct {
    Text *text;
    const Scene *scene;
    unsigned word; /* bytes in an ordinary one */
    int address_width, value_width;
} Dump;

static bool is_damaged(const Scene *scene, Address word)
{
    for (size_t i = 0; i < scene->damage.count; i++)
        if (scene->damage.items[i].word == word)
            return true;
    return false;
}

static void add_link(Text *text, const Scene *scene, const char *name, uint64_t word, Part part)
{
    const Address block = scene_read_link(scene, word, part);
    text_addf(text, "%s → %s", name,
              block == NO_BLOCK ? "NULL"
                                : scene_address(scene, scene_payload_of(scene, block)).text);
    if (block != NO_BLOCK && scene_payload_of(scene, block) <= scene->stats.heap_size)
        text_addf(text, IN_DIM " (block %s)", scene_address(scene, block).text);
}

static Label head_name(const Scene *scene, Part part)
{
    const uint64_t list = part.address / scene->traits.link;
    if (scene->traits.is_students)
        return (Label){"list head"};
    Listing listing = listing_open(scene, (unsigned)list);
    const Label name = label_format("head of list %s", listing.name.text);
    listing_close(&listing);
    return name;
}

static void add_characters(Text *text, uint64_t value, unsigned width)
{
    text_add(text, " \"");
    for (; width > 0; width--, value >>= 8)
        text_add_character(
            text, (value & 0xFF) >= ' ' && (value & 0xFF) <= '~' ? (uint32_t)(value & 0xFF) : U'·');
    text_add(text, "\"");
}

static const char *filler_name(PartKind kind)
{
    static const char *const names[PART_LOST + 1] = {
        [PART_ALIGNMENT] = "alignment padding",
        [PART_SPARE] = "rest of the header",
        [PART_PAYLOAD] = "payload",
        [PART_PADDING] = "padding",
        [PART_UNUSED] = "unused",
        [PART_LOST] = "lost",
        [PART_OWN] = "the allocator's own data",
    };
    return names[kind];
}

/* Else it is a tag or a link from a block that was here before. Writes that overflow, or come after
 * a free, are known only by looking like text. */
static bool is_users(const Dump *dump, Part part, Address address, uint64_t value)
{
    const Scene *scene = dump->scene;
    if (part.kind == PART_PAYLOAD && address - part.address < scene_written(scene, part.owned))
        return true;
    return (value & 0xFF00) >= ' ' << 8 && value > scene->stats.heap_size;
}

static void add_meaning(const Dump *dump, Part part, Address address, uint64_t value,
                        unsigned width)
{
    static const char *const tag_names[] = {[PART_PROLOGUE] = "prologue",
                                            [PART_EPILOGUE] = "epilogue",
                                            [PART_HEADER] = "header",
                                            [PART_FOOTER] = "footer"};
    Text *text = dump->text;
    const Scene *scene = dump->scene;
    if (part.kind == PART_LIST_HEAD) {
        add_link(text, scene, head_name(scene, part).text, value, part);
    } else if (part.kind == PART_NEXT || part.kind == PART_PREV) {
        add_link(text, scene, part.kind == PART_NEXT ? "next" : "prev", value, part);
    } else if (part_is_metadata(part.kind)) {
        text_addf(text, "%s: %s", tag_names[part.kind], tag_meaning(scene, value, part.kind).text);
    } else {
        text_add(text, part.kind == PART_SPARE && scene->traits.is_on_paper
                           ? "set aside for a header"
                       : part.kind == PART_LOST ? scene_state_name(scene, BLOCK_LOST)
                                                : filler_name(part.kind));
        if (value && is_users(dump, part, address, value))
            add_characters(text, value, width);
        else if (value && !scene->traits.is_students)
            text_add(text, IN_DIM " (left over from earlier)");
    }
}

/* Each block is bracketed in the margin, and named at its first word. */
static void start_line(const Dump *dump, Part part, Address address, Address end)
{
    const Block block = part.owned.block;
    const bool first = address == block.address, last = end == block_end(block);
    const bool written = scene_wrote(dump->scene, address, end);
    const Label name = block.state == BLOCK_USED
                           ? scene_name(dump->scene, part.owned)
                           : label_format("%s", scene_state_name(dump->scene, block.state));
    text_addf(dump->text, IN_BOLD "%6.6s " IN_DIM "%s %s%s %-*s", first ? name.text : "",
              !block.size     ? " "
              : first && last ? "─"
              : first         ? "┌"
              : last          ? "└"
                              : "│",
              written ? IN_WARM : IN_PLAIN, written ? "*" : " ", dump->address_width,
              settings_address(dump->scene->settings, address).text);
}

static void add_word(const Dump *dump, Part part, Address address, unsigned width)
{
    const uint64_t value = scene_load(dump->scene, address, width);
    start_line(dump, part, address, address + width);
    text_addf(dump->text, "  %*s%0*" PRIx64 "  ", dump->value_width - 2 * (int)width, "",
              2 * (int)width, value);
    add_meaning(dump, part, address, value, width);
    text_add(dump->text, is_damaged(dump->scene, address) ? IN_ALERT "  ! damaged\n" : "\n");
}

/* The end of the run of words from `address` on that all hold the same. */
static Address end_of_run(const Dump *dump, Address address, Address end)
{
    const uint64_t value = scene_load(dump->scene, address, dump->word);
    while (address + dump->word <= end && scene_load(dump->scene, address, dump->word) == value) {
        const Address written = value ? address : scene_next_written(dump->scene, address, end);
        address += max_u64(align_down(written - address, dump->word), dump->word);
    }
    return address;
}

/* Adds one line, and returns the address after what it covers. */
static Address add_line(const Dump *dump, Address address, Address end)
{
    const Part part = part_at(dump->scene, address);
    end = min_u64(end, part.end);
    /* Padding may start in the middle of a word, and gets back in step with the payload. */
    const Address grid = part.kind == PART_PADDING
                             ? scene_payload_of(dump->scene, part.owned.block.address)
                             : part.address;
    const uint64_t wanted =
        part_is_metadata(part.kind) ? 8 : dump->word - (address - grid) % dump->word;
    const unsigned width = (unsigned)min_u64(wanted, end - address);
    const bool may_fold =
        !part_is_metadata(part.kind) && width == dump->word && address >= part.address + width;
    const Address run_end = may_fold ? end_of_run(dump, address - dump->word, end) : address;
    if (run_end < address + (SHORTEST_FOLD - 1) * dump->word) {
        add_word(dump, part, address, width);
        return address + width;
    }
    start_line(dump, part, address, run_end);
    text_addf(dump->text, IN_DIM "  %*s  the same, %s\n", dump->value_width, "...",
              number_of((run_end - address) / dump->word, "more word").text);
    return run_end;
}

void report_bytes(Text *text, const Scene *scene, Address start, Address end, uint64_t most)
{
    const HeapTraits *traits = &scene->traits;
    const Dump dump = {text, scene, traits->tag,
                       (int)strlen(settings_address(scene->settings, end).text),
                       2 * (int)max_u64(traits->tag, traits->link)};
    text_addf(text, IN_DIM "%10s %-*s %*s  meaning (* written by the last request)\n", "",
              dump.address_width + 1, "address", dump.value_width, "value");
    for (; start < end && most > 0; most--)
        start = add_line(&dump, start, end);
    if (start < end)
        text_addf(text, IN_DIM "... and %s more. bytes %s goes on from there.\n",
                  scene_bytes(scene, end - start).text, scene_address(scene, start).text);
}
