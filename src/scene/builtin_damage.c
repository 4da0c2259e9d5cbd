/* The checker's findings, in words. */
#include <inttypes.h>

#include "heapscope/scene/builtin.h"

static void add_word_name(Text *text, const Scene *scene, Address word)
{
    if (word == NO_BLOCK) {
        text_add(text, scene->traits.is_on_paper ? "an entry in the table of holes"
                                                 : "the head of a list");
        return;
    }
    part_add_name(text, scene, part_at(scene, word));
    text_addf(text, " (%s)", scene_address(scene, word).text);
}

static void add_word_problem(Text *text, const Scene *scene, Problem problem)
{
    add_word_name(text, scene, problem.word);
    text_addf(text, " holds 0x%" PRIx64, problem.found);
    if (problem.kind == PROBLEM_WILD_LINK)
        text_add(text, ", which leads to no free block");
    else if (problem.kind == PROBLEM_LOOP)
        text_add(text, ", which leads to a block that is listed already: a loop");
    else if (problem.kind == PROBLEM_SIZE)
        text_add(text, ", and no sound block starts there");
    else if (problem.kind == PROBLEM_PREV_LINK)
        text_addf(text, " but should hold 0x%" PRIx64, problem.expected);
    else
        text_addf(text, " but should say %s",
                  tag_meaning(scene, problem.expected, part_at(scene, problem.word).kind).text);
}

static void add_block_problem(Text *text, const Scene *scene, Problem problem)
{
    block_add_name(text, scene, scene_block_at(scene, problem.block));
    if (problem.kind == PROBLEM_UNMERGED)
        text_addf(text, " has not merged with the one at %s",
                  scene_address(scene, problem.found).text);
    else if (problem.kind == PROBLEM_WRONG_CLASS)
        text_addf(text, " is on the list for size %s",
                  builtin_class_name(builtin_heap(scene), (unsigned)problem.found).text);
    else if (problem.kind == PROBLEM_OUT_OF_ORDER)
        text_addf(text, " follows %s on its list, which is out of order",
                  scene_address(scene, problem.found).text);
    else
        text_add(text, " cannot be reached from any list");
}

static void add_pointer_problem(Text *text, const Scene *scene, Problem problem)
{
    const OwnedBlock owned = scene_block_at(scene, problem.block);
    text_addf(text, "%s is live, but its memory at %s ",
              names_label(&scene->trace->names, (NameId)problem.found).text,
              scene_address(scene, payload_of(builtin_heap(scene), problem.block)).text);
    if (owned.owner == NO_OWNER || scene_owner_name(scene, owned) == problem.found) {
        text_add(text, "is not, or not all, in a used block");
        return;
    }
    text_add(text, "now belongs to ");
    block_add_name(text, scene, owned);
    text_add(text, " as well");
}

static void add_problem(Text *text, const Scene *scene, Problem problem)
{
    switch (problem.kind) {
    case PROBLEM_UNMERGED:
    case PROBLEM_WRONG_CLASS:
    case PROBLEM_OUT_OF_ORDER:
    case PROBLEM_UNLISTED:
        add_block_problem(text, scene, problem);
        break;
    case PROBLEM_TAIL:
        text_add(text, "the tail of a list is not its last block");
        break;
    case PROBLEM_ROVER:
        text_add(text, "a rover is not on its list");
        break;
    case PROBLEM_POINTER_FREED:
        add_pointer_problem(text, scene, problem);
        break;
    default:
        add_word_problem(text, scene, problem);
    }
}

void builtin_check(Scene *scene)
{
    const Problems *problems = replay_problems(scene->replay);
    for (size_t i = 0; i < problems->count; i++) {
        const Problem problem = problems->items[i];
        Text *words = scene_note_damage(scene, problem.block, problem.word);
        if (words)
            add_problem(words, scene, problem);
    }
}
