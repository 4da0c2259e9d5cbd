#include "heapscope/words/blame.h"

#include <inttypes.h>

#include "heapscope/scene/student.h"
#include "heapscope/trace/writer.h"
#include "source_line.h"

static void add_word(Text *text, const StudentHeap *heap, Root at, unsigned width)
{
    const Word word = student_word_at(heap, at);
    const uint64_t value = student_read(heap, at.area, at.offset, width);
    const Label meaning = word_meaning(heap, word, value);
    const bool is_whole = word.address == at.offset && word.end == at.offset + width;
    if (at.area == AREA_HEAP && word.kind != WORD_HEAD)
        text_addf(text, "%s, %s", number_address(at.offset).text, is_whole ? "" : "in ");
    word_add_name(text, heap, word);
    text_addf(text, "%s holds 0x%" PRIx64,
              at.area == AREA_HEAP && word.kind != WORD_HEAD ? "," : "", value);
    if (is_whole && !string_starts_with(meaning.text, "0x"))
        text_addf(text, " (%s)", meaning.text);
    text_add(text, ". ");
}

static void add_writer(Text *text, const StudentHeap *heap, uint64_t request,
                       const HeapStore *store)
{
    const Trace *trace = heap->inputs.trace;
    text_add(text, "It was last written by ");
    if (store->code)
        place_add_with_caller(text, heap->inputs.allocator, store);
    else
        text_add(text, "the program, as payload,");
    if (request == 0) {
        text_add(text, " during init.");
        return;
    }
    text_addf(text, " in request %" PRIu64 ", ", request);
    trace_add_call(text, trace, trace->requests.items[request - 1]);
    text_add(text, ".");
}

/* In the middle of a request, its later stores have not happened yet. */
static bool find_last_store(const StudentHeap *heap, Root at, unsigned width, uint64_t *request,
                            HeapStore *found)
{
    const Journal *journal = run_journal(heap->inputs.run);
    JournalEntry entry = journal_entry(journal, *request);
    uint64_t left = heap->is_paused ? heap->stores_done : ALL_STORES;
    bool any = false;
    for (HeapStore store; left > 0 && journal_next_store(&entry, &store); left -= store.code != 0)
        if (store_touches(&store, at, width)) {
            *found = store;
            any = true;
        }
    return any || ((*request)-- > 0 &&
                   journal_last_store(journal, at.area, at.offset, width, request, found));
}

void report_blame(Text *text, const Scene *scene, WordPlace word)
{
    const StudentHeap *heap = student_heap_of(scene);
    const Root at = {word.is_global ? AREA_GLOBALS : AREA_HEAP, word.offset};
    const unsigned width = word.width;
    Text plain = {0};
    uint64_t request = heap->totals.requests;
    HeapStore store = {0};
    add_word(&plain, heap, at, width);
    const bool is_written = find_last_store(heap, at, width, &request, &store);
    const SourcePlace place = allocator_place(heap->inputs.allocator, store.code);
    if (is_written)
        add_writer(&plain, heap, request, &store);
    else
        text_add(&plain, "Nothing has written it.");
    text_add_safely(text, text_string(&plain));
    text_add(text, "\n");
    narrate_source_line(text, heap->inputs.allocator, place);
    text_free(&plain);
}

/* All of a tag or link, if `at` is in one. */
static WordPlace word_around(const StudentHeap *heap, Root at)
{
    const Word word = student_word_at(heap, at);
    const unsigned tag = heap->inputs.format->size.width;
    const bool is_global = at.area == AREA_GLOBALS;
    if (word.kind <= WORD_FOOTER && word.kind != WORD_PROLOGUE && word.kind != WORD_EPILOGUE)
        return (WordPlace){is_global, word.address, (unsigned)(word.end - word.address)};
    return (WordPlace){is_global, at.offset, tag >= 4 ? tag : heap->inputs.allocator->bits / 8};
}

WordPlace blame_word_at(const Scene *scene, Address address)
{
    return word_around(student_heap_of(scene), (Root){AREA_HEAP, address});
}

bool blame_find_global(const Scene *scene, const char *name, WordPlace *word)
{
    const StudentHeap *heap = student_heap_of(scene);
    const Allocator *allocator = heap->inputs.allocator;
    const size_t length = strcspn(name, "+");
    uint64_t offset = 0;
    Error ignored;
    if (name[length] && !number_parse(name + length + 1, "offset", &offset, &ignored))
        return false;
    for (size_t i = 0; i < allocator->globals.count; i++) {
        const Global *global = &allocator->globals.items[i];
        if (strlen(global->name) != length || strncmp(global->name, name, length) != 0 ||
            offset >= global->size)
            continue;
        *word = word_around(heap, (Root){AREA_GLOBALS, global->offset + offset});
        word->width = (unsigned)min_u64(word->width, global->size - offset);
        return true;
    }
    return false;
}

bool blame_find_address(const Scene *scene, const char *hex, WordPlace *word)
{
    const Allocator *allocator = student_heap_of(scene)->inputs.allocator;
    Address address = 0;
    Error ignored;
    if (hex[0] != '0' || (hex[1] | 0x20) != 'x' ||
        !number_parse(hex, "address", &address, &ignored))
        return false;
    if (address - allocator->heap_start < allocator->heap_limit)
        address -= allocator->heap_start;
    else if (!scene_parse_address(scene, hex, &address, &ignored))
        return false;
    if (address >= allocator->heap_limit)
        return false;
    *word = blame_word_at(scene, address);
    return true;
}
