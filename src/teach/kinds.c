#include "kinds.h"

#include <inttypes.h>

#include "heapscope/words/narration.h"

const char *const MERGE_NAMES[] = {"none", "left", "right", "both", NULL};

Request asked_request(const Asking *asking)
{
    return asking->timeline->trace.requests.items[asking->question->position];
}

void asking_pose(const Asking *asking, const char *before, const char *after)
{
    Text *text = &asking->question->text;
    text_addf(text, "%s" IN_BOLD, before);
    Scene scene = asking_scene(asking);
    scene_add_call(text, &scene, asked_request(asking));
    scene_free(&scene);
    text_addf(text, IN_PLAIN "%s\n", after);
}

Scene asking_scene(const Asking *asking)
{
    return scene_of(asking->timeline->main, NO_BLOCK);
}

Scene asking_run(const Asking *asking)
{
    timeline_seek(asking->timeline, asking->question->position + 1);
    Scene scene = asking_scene(asking);
    narrate_request(&asking->question->working, &scene);
    return scene;
}

void answer_address(Question *question, const char *blank, const Scene *scene, Address at)
{
    ARRAY_PUSH(question->answer, (AnswerValue){VALUE_ADDRESS, at, scene_address(scene, at), blank});
}

void answer_size(Question *question, const char *blank, const Scene *scene, uint64_t size)
{
    const Label label = size == 0                   ? (Label){"NULL"}
                        : scene->traits.is_on_paper ? number_size(size)
                                                    : number_digits(size);
    ARRAY_PUSH(question->answer, (AnswerValue){VALUE_SIZE, size, label, blank});
}

void answer_word(Question *question, const char *blank, const Scene *scene, OwnedBlock owned,
                 PartKind kind)
{
    const Part part = part_of_kind(scene, owned, kind);
    if (part.end == 0)
        return;
    const bool is_link = kind != PART_HEADER;
    const uint64_t word =
        scene_load(scene, part.address, is_link ? scene->traits.link : scene->traits.tag);
    Label label = label_format("0x%" PRIx64, word), meaning = tag_meaning(scene, word, kind);
    if (is_link) {
        const Address target = scene_read_link(scene, word, part);
        const bool is_null = target == NO_BLOCK;
        label = is_null ? (Label){"NULL"} : scene_address(scene, scene_payload_of(scene, target));
        meaning = is_null ? label_format("the %s of the list", kind == PART_NEXT ? "end" : "front")
                          : label_format("in the block at %s", scene_address(scene, target).text);
    }
    ARRAY_PUSH(question->answer, (AnswerValue){VALUE_WORD, word, label, blank});
    text_addf(&question->working, "The %s, at %s, holds %s (%s). ", blank,
              scene_address(scene, part.address).text, label.text, meaning.text);
}

void hint_at_tags(Text *hint, const Scene *scene, OwnedBlock owned)
{
    const Tag tag = scene_read_tag(scene, scene_load(scene, owned.block.address, scene->traits.tag),
                                   PART_HEADER);
    text_addf(hint, "A header holds the %s, plus 1 if the block is used%s. ",
              scene->settings->tag_size == TAG_SIZE_PAYLOAD ? "block's size without its tags"
                                                            : "block's size",
              tag.left == LEFT_UNSAID ? "" : ", plus 2 unless the one to its left is free");
}

const QuestionKind QUESTION_KINDS[KIND_COUNT] = {
    {"address", "what a malloc returns", REQUEST_MALLOC, 3, ask_address},
    {"merge", "which neighbours a free merges with", REQUEST_FREE, 3, ask_merge},
    {"size", "the size of a request's block", REQUEST_MALLOC, 3, ask_size},
    {"header", "that size, and the value in its header", REQUEST_MALLOC, 3, ask_header},
    {"words", "the tags and links that a free leaves", REQUEST_FREE, 3, ask_words},
    {"fits", "which hole first, best and worst fit take", REQUEST_MALLOC, 4, ask_fits},
    {"order", "the free list after a free", REQUEST_FREE, 3, ask_order},
    {"largest", "the largest request that still fits", REQUEST_FREE, 3, ask_largest},
    {"utilization", "peak payload over footprint", REQUEST_MALLOC, 1, ask_utilization},
};

void quiz_add_kinds(Text *text)
{
    for (size_t i = 0; i < KIND_COUNT; i++)
        text_addf(text, "  " IN_BOLD "%-11s" IN_PLAIN "  %s\n", QUESTION_KINDS[i].name,
                  QUESTION_KINDS[i].summary);
}

void quiz_add_kind_names(Words *words)
{
    words_add(words, "all");
    for (size_t i = 0; i < KIND_COUNT; i++)
        words_add(words, QUESTION_KINDS[i].name);
}
