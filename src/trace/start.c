#include "heapscope/trace/start.h"

#include <string.h>
#include <strings.h>

#include "heapscope/base/arith.h"
#include "line.h"

static bool parse_owner(const char *word, Names *names, StartBlock *block, Error *error)
{
    block->is_used = strcasecmp(word, "free") != 0;
    if (!block->is_used || strcasecmp(word, "used") == 0)
        return true;
    const uint32_t known = names_count(names);
    if (!names_intern(names, word, &block->name, error))
        return false;
    if (block->name == NULL_NAME)
        return FAIL(error, "expected used, free or the name of a block, not the null pointer");
    return names_count(names) > known || FAIL(error, "two blocks have the name %s", word);
}

static bool parse_block(Word word, bool is_hole, Names *names, StartBlock *block, Error *error)
{
    *block = (StartBlock){.name = NULL_NAME};
    char *size = word.text;
    if (string_ends_with(size, ",")) /* as books list them */
        size[strlen(size) - 1] = '\0';
    if (!is_hole) {
        size = strchr(word.text, ':');
        if (!size)
            return FAIL(error, "expected used:SIZE, free:SIZE or NAME:SIZE, not '%s'", word.text);
        *size++ = '\0';
        if (!parse_owner(word.text, names, block, error))
            return false;
    }
    return number_parse(size, "size", &block->size, error) &&
           (block->size > 0 || FAIL(error, "a block of the starting heap cannot have size 0"));
}

static bool parse_blocks(StartingHeap *start, Names *names, const char *line, Error *error)
{
    const Word keyword = line_next_word(&line);
    start->as_holes = strcasecmp(keyword.text, "holes") == 0;
    if (!start->as_holes && strcasecmp(keyword.text, "heap") != 0)
        return FAIL(error, "expected heap or holes, not '%s'", keyword.text);
    for (uint64_t total = 0; !line_is_over(line); start->blocks.count++) {
        if (!ARRAY_TRY_RESERVE(start->blocks, start->blocks.count + 1))
            return FAIL(error, "out of memory for the starting heap");
        StartBlock *const block = &start->blocks.items[start->blocks.count];
        if (!parse_block(line_next_word(&line), start->as_holes, names, block, error))
            return false;
        if (!checked_add(total, block->size, &total))
            return FAIL(error, "the sum of the sizes does not fit in 64 bits");
    }
    return start->blocks.count > 0 ||
           FAIL(error, "the sizes are missing: expected a line such as %s",
                start->as_holes ? "holes 100K 500K 200K" : "heap used:50K free:150K a:300K");
}

bool start_parse(StartingHeap *start, Names *names, const char *line, Error *error)
{
    StartingHeap parsed = {0};
    Names own = {0}; /* apart, so that a repeated name shows and a bad line leaves none behind */
    bool ok = parse_blocks(&parsed, &own, line, error);
    for (size_t i = 0; ok && i < parsed.blocks.count; i++) {
        NameId *const name = &parsed.blocks.items[i].name;
        ok = names_intern(names, names_label(&own, *name).text, name, error);
    }
    names_free(&own);
    free(ok ? start->blocks.items : parsed.blocks.items);
    if (ok)
        *start = parsed;
    return ok;
}

void start_add_line(Text *text, const StartingHeap *start, const Names *names)
{
    if (start->blocks.count > 0)
        text_add(text, start->as_holes ? "holes" : "heap");
    for (size_t i = 0; i < start->blocks.count; i++) {
        const StartBlock block = start->blocks.items[i];
        text_add(text, " ");
        if (block.name != NULL_NAME)
            text_addf(text, "%s:", names_label(names, block.name).text);
        else if (!start->as_holes)
            text_add(text, block.is_used ? "used:" : "free:");
        text_add(text, number_size(block.size).text);
    }
}
