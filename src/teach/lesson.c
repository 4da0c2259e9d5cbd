#include "heapscope/teach/lesson.h"

#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "heapscope/base/bundle.h"
#include "heapscope/base/must.h"
#include "heapscope/teach/commands.h"
#include "heapscope/trace/input.h"

typedef struct {
    Guide guide;
    char *file;
    const Bundled *bundled; /* NULL for a teacher's own */
    Words lines;
    ARRAY(size_t) steps; /* the line that each starts at */
    size_t done;         /* steps that have run */
} Lesson;

void lessons_add_list(Text *text)
{
    for (const Bundled *lesson = BUNDLED_LESSONS; lesson->name; lesson++) {
        const char *title = lesson->content + strspn(lesson->content, "# ");
        text_addf(text, "%4d  " IN_BOLD "%-10s" IN_PLAIN "  %.*s\n",
                  (int)(lesson - BUNDLED_LESSONS) + 1, lesson->name, (int)strcspn(title, "\n"),
                  title);
    }
}

void lessons_add_names(Words *words)
{
    for (const Bundled *lesson = BUNDLED_LESSONS; lesson->name; lesson++)
        words_add(words, lesson->name);
}

static void lesson_free(void *guide)
{
    Lesson *lesson = guide;
    free(lesson->file);
    words_free(&lesson->lines);
    ARRAY_FREE(lesson->steps);
    free(lesson);
}

static bool enter(Session *session, const char *line, Error *error)
{
    return *line || session_explains_on_request(session)
               ? session_enter_plainly(session, line, error)
               : lesson_next(session, error);
}

static bool allow(Session *session, const Command *command, Error *error)
{
    (void)error;
    if (command->effect != LOOKS && command->run != run_lesson && !session->guide->is_running)
        session->guide->is_disturbed = true;
    /* On the screen, a step shows only what its last command has to say. */
    if (session->front.is_screen && command->run != run_say && command->run != run_expect)
        text_clear(&session->output);
    return true;
}

bool lesson_is_on(const Session *session)
{
    return session->guide && session->guide->enter == enter;
}

static Lesson *lesson_of(const Session *session)
{
    return lesson_is_on(session) ? (Lesson *)session->guide : NULL;
}

static bool read_steps(Lesson *lesson, Input *input, Error *error)
{
    bool is_in_step = false;
    char *line;
    InputStatus status;
    while ((status = input_next_line(input, &line, error)) == INPUT_LINE) {
        const char first = line[strspn(line, " \t")];
        if (first && first != '#' && !is_in_step)
            ARRAY_PUSH(lesson->steps, lesson->lines.count);
        is_in_step = first == '#' ? is_in_step : first != '\0';
        words_add(&lesson->lines, line);
    }
    return status == INPUT_END &&
           (lesson->steps.count || FAIL(error, "%s has no commands in it", lesson->file));
}

static bool is_file(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && S_ISREG(status.st_mode);
}

/* By its place in the list. A file of that name comes first. */
static const Bundled *find_by_number(const char *name)
{
    uint64_t number = 1;
    for (const Bundled *lesson = BUNDLED_LESSONS; lesson->name; lesson++, number++)
        if (string_equals(name, number_digits(number).text) && !is_file(name))
            return lesson;
    return NULL;
}

static Lesson *load(const char *name, Error *error)
{
    const Bundled *numbered = find_by_number(name);
    name = numbered ? numbered->name : name;
    const Bundled *bundled = bundle_find(BUNDLED_LESSONS, name);
    if (!bundled && access(name, F_OK) != 0) {
        Words names = {0};
        lessons_add_names(&names);
        words_reject(&names, "lesson or file", name, error);
        return NULL;
    }
    Input *input = bundled ? input_open_bytes(name, bundled->content, bundled->size, error)
                           : input_open(name, error);
    if (!input)
        return NULL;
    Lesson *lesson = must_alloc(1, sizeof *lesson);
    *lesson = (Lesson){.guide = {"heap> ", enter, allow, lesson_free, .owns_timeline = true},
                       .file = must_copy_string(name),
                       .bundled = bundled};
    const bool is_read = read_steps(lesson, input, error);
    input_close(input);
    if (is_read)
        return lesson;
    lesson_free(lesson);
    return NULL;
}

static const char *name_of(const Lesson *lesson)
{
    const char *slash = strrchr(lesson->file, '/');
    return slash ? slash + 1 : lesson->file;
}

size_t lesson_length(const Session *session)
{
    return lesson_of(session)->steps.count;
}

void lesson_add_title(Text *text, const Session *session)
{
    const Lesson *lesson = lesson_of(session);
    const char *first = lesson->lines.items[0], *comment = first + strspn(first, "# \t");
    text_add_safely(text, *first == '#' && *comment ? comment : name_of(lesson));
}

static bool run_next_step(Session *session, Error *error)
{
    Lesson *lesson = lesson_of(session);
    const size_t first = lesson->steps.items[lesson->done++];
    const size_t end = lesson->done < lesson->steps.count ? lesson->steps.items[lesson->done]
                                                          : lesson->lines.count;
    text_clear(&session->title);
    text_add_safely(&session->title, name_of(lesson));
    text_addf(&session->title, " %zu of %zu", lesson->done, lesson->steps.count);
    if (!session->front.is_screen)
        text_addf(&session->said, "%s" IN_COOL "-- %s --\n", lesson->done > 1 ? "\n" : "",
                  text_string(&session->title));
    session_flush(session);
    for (size_t line = first; line < end; line++) {
        if (!session_run(session, lesson->lines.items[line], error)) {
            error_prefix(error, "%s:%zu: ", lesson->file, line + 1);
            return false;
        }
    }
    return true;
}

/* Shows step number `step`, from 0. Any but the very next one is reached by starting over, unseen.
 */
static bool go_to_step(Session *session, size_t step, Error *error)
{
    Lesson *lesson = lesson_of(session);
    if (step == 0 || step != lesson->done || lesson->guide.is_disturbed) {
        const Settings settings = settings_default();
        session_let_go(session);
        timeline_load(&session->timeline, &(Trace){0}, &settings, 0);
        lesson->done = 0;
        session->has_unsaved_work = false;
    }
    lesson->guide.is_running = true;
    session->script_depth++;
    bool succeeded = true;
    while (succeeded && lesson->done <= step) {
        session->is_muted = lesson->done < step;
        succeeded = run_next_step(session, error);
    }
    session->script_depth--;
    session->is_muted = lesson->guide.is_running = lesson->guide.is_disturbed = false;
    return succeeded;
}

/* The advice on a line "# needs allocator: ADVICE", or NULL. */
static const char *allocator_advice(const Lesson *lesson)
{
    static const char mark[] = "# needs allocator:";
    for (size_t i = 0; i < lesson->steps.items[0]; i++) {
        const char *line = lesson->lines.items[i];
        if (string_starts_with(line, mark))
            return line + strlen(mark) + strspn(line + strlen(mark), " ");
    }
    return NULL;
}

/* What the shipped lessons say is true of the built-in allocator. */
static bool dismiss_student(Session *session, Error *error)
{
    Timeline *timeline = &session->timeline;
    session_let_go(session);
    timeline_load(timeline, &(Trace){0}, timeline_settings(timeline), 0);
    words_add(&session->warnings, "this lesson uses the built-in allocator in place of yours");
    return timeline_set_student(timeline, NULL, error);
}

bool lesson_start(Session *session, const char *name, Error *error)
{
    Lesson *lesson = load(name, error);
    if (!lesson)
        return false;
    const char *advice = allocator_advice(lesson);
    const bool has_student = session->timeline.student != NULL;
    const bool is_ready =
        (!advice || has_student || FAIL(error, "this lesson needs an allocator: %s", advice)) &&
        session_autosave(session, error) &&
        (advice || !has_student || !lesson->bundled || dismiss_student(session, error));
    if (!is_ready) {
        lesson_free(lesson);
        return false;
    }
    session_end_guide(session);
    session->guide = &lesson->guide;
    return go_to_step(session, 0, error);
}

bool lesson_next(Session *session, Error *error)
{
    const Lesson *lesson = lesson_of(session);
    if (lesson->done < lesson->steps.count)
        return go_to_step(session, lesson->done, error);
    const char *next = lesson->bundled ? lesson->bundled[1].name : NULL;
    lesson_of(session)->guide.is_running = true; /* tidying up is no change of the learner's */
    explanation_end(session);
    text_addf(&session->output,
              "That is the end of the lesson, and the heap is yours. Next: " IN_BOLD "%s%s\n",
              next ? "lesson " : "quiz", next ? next : "");
    session_end_guide(session);
    session_flush(session);
    return true;
}

bool lesson_previous(Session *session, Error *error)
{
    return go_to_step(session, lesson_of(session)->done > 1 ? lesson_of(session)->done - 2 : 0,
                      error);
}

bool run_lesson(Session *session, const Call *call, Error *error)
{
    if (lesson_of(session) && lesson_of(session)->guide.is_running)
        return FAIL(error, "a lesson cannot start or steer a lesson");
    if (call->words.count == 0) {
        text_add(&session->output,
                 "Start one with " IN_BOLD "lesson NAME" IN_PLAIN ", or by its number:\n");
        lessons_add_list(&session->output);
        return true;
    }
    if (lesson_of(session) && string_equals(call->rest, "next"))
        return lesson_next(session, error);
    if (lesson_of(session) && string_equals(call->rest, "back"))
        return lesson_previous(session, error);
    if (lesson_of(session) && string_equals(call->rest, "off")) {
        session_end_guide(session);
        text_add(&session->output, "The lesson is over, and the heap is yours.\n");
        return true;
    }
    Text path = {0};
    call_add_path(&path, call->rest);
    const bool started = lesson_start(session, text_string(&path), error);
    text_free(&path);
    return started;
}
