#include "course.h"

#include <ctype.h>
#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "heapscope/base/must.h"
#include "heapscope/base/number.h"
#include "heapscope/base/outfile.h"

#define MIB (UINT64_C(1) << 20)
#define MM "mm_init", "mm_malloc", "mm_free", "mm_realloc", "mm_calloc"

enum { CSAPP, CMU_2013, CMU_2017, VIRGINIA_TECH, CS107, MIT, ECE650_FIRST, ECE650_BEST, LIBC };

/* A checker is named only where the course fixes what its result means. */
static const Course COURSES[] = {
    [CSAPP] = {"csapp", {MM}, INIT_INT, CHECKER_NONE, 20 * MIB, 8},
    [CMU_2013] = {"cmu2013", {MM}, INIT_INT, CHECKER_NONE, 100 * MIB, 8},
    [CMU_2017] = {"cmu2017", {MM, "mm_checkheap"}, INIT_BOOL, CHECKER_BOOL, 4096 * MIB, 16},
    [VIRGINIA_TECH] = {"vt", {MM}, INIT_INT, CHECKER_NONE, 1024 * MIB, 16},
    [CS107] = {"cs107",
               {"myinit", "mymalloc", "myfree", "myrealloc", NULL, "validate_heap"},
               INIT_SEGMENT,
               CHECKER_BOOL,
               4096 * MIB,
               8},
    [MIT] = {"mit",
             {"my_init", "my_malloc", "my_free", "my_realloc", NULL, "my_check"},
             INIT_INT,
             CHECKER_NOT_NEGATIVE,
             50 * MIB,
             8},
    [ECE650_FIRST] =
        {"ece650", {NULL, "ff_malloc", "ff_free"}, INIT_BOOL, CHECKER_NONE, 4096 * MIB, 1},
    [ECE650_BEST] =
        {"ece650", {NULL, "bf_malloc", "bf_free"}, INIT_BOOL, CHECKER_NONE, 4096 * MIB, 1},
    [LIBC] = {"libc",
              {NULL, "malloc", "free", "realloc", "calloc"},
              INIT_BOOL,
              CHECKER_NONE,
              4096 * MIB,
              1},
};

void course_add_renames(Text *text, const Course *course)
{
    static const char *const ROLES[] = {"init", "malloc", "free", "realloc", "calloc", "check"};
    static const char *const MEMORY[] = {"malloc", "free", "realloc", "calloc"};
    static const char *const OTHERS[] = {
        "memcpy", "memmove", "memset", "bzero", "bcopy", "strcpy", "sbrk",  "brk",
        "mmap",   "munmap",  "write",  "exit",  "_exit", "_Exit",  "abort", "__assert_fail"};
    for (size_t i = 0; i < ENTRY_POINTS; i++)
        if (course->entry_points[i])
            text_addf(text, "%s student_%s\n", course->entry_points[i], ROLES[i]);
    for (size_t i = 0; i < COUNT_OF(MEMORY) && course != &COURSES[LIBC]; i++)
        text_addf(text, "%s driver_%s\n", MEMORY[i], MEMORY[i]);
    for (size_t i = 0; i < COUNT_OF(OTHERS); i++)
        text_addf(text, "%s driver_%s\n", OTHERS[i], OTHERS[i]);
    text_add(text, "main student_main\n");
}

static void blank_comments(char *code)
{
    for (char *at = code; *at;) {
        if (*at == '"' || *at == '\'') {
            const char quote = *at++;
            while (*at && *at != quote && *at != '\n')
                at += *at == '\\' && at[1] ? 2 : 1;
            at += *at == quote;
        } else if (*at == '/' && (at[1] == '/' || at[1] == '*')) {
            const char *close = at[1] == '*' ? strstr(at + 2, "*/") : NULL;
            const size_t length = close ? (size_t)(close + 2 - at) : strcspn(at, "\n");
            memset(at, ' ', length);
        } else {
            at++;
        }
    }
}

static bool is_name_character(char character)
{
    return isalnum((unsigned char)character) || character == '_';
}

/* The word before the name, where the code defines that function: "bool", or "" after a star. NULL
 * if it does not. */
static const char *find_definition(const char *code, const char *name, Label *result)
{
    static const char SPACE[] = " \t\r\n";
    for (const char *at = code; (at = strstr(at, name)); at++) {
        const char *open = at + strlen(name) + strspn(at + strlen(name), SPACE);
        const char *close = *open == '(' ? strchr(open, ')') : NULL;
        if (!close || (at > code && is_name_character(at[-1])) ||
            close[1 + strspn(close + 1, SPACE)] != '{')
            continue;
        const char *end = at, *start;
        while (end > code && isspace((unsigned char)end[-1]))
            end--;
        for (start = end; start > code && is_name_character(start[-1]);)
            start--;
        *result = label_format("%.*s", (int)(end - start), start);
        return result->text;
    }
    return NULL;
}

static bool defines(const char *code, const char *name)
{
    return find_definition(code, name, &(Label){0}) != NULL;
}

static const Course *recognize(const char *code, bool best_fit)
{
    Label result;
    if (find_definition(code, "mm_init", &result)) {
        if (string_equals(result.text, "bool") || string_equals(result.text, "_Bool"))
            return &COURSES[CMU_2017];
        if (strstr(code, "\"list.h\"") && strstr(code, "\"config.h\""))
            return &COURSES[VIRGINIA_TECH];
        return &COURSES[strstr(code, "DRIVER") || strstr(code, "\"contracts.h\"") ? CMU_2013
                                                                                  : CSAPP];
    }
    if (defines(code, "myinit"))
        return &COURSES[CS107];
    if (defines(code, "my_init"))
        return &COURSES[MIT];
    if (defines(code, "bf_malloc") && (best_fit || !defines(code, "ff_malloc")))
        return &COURSES[ECE650_BEST];
    if (defines(code, "ff_malloc"))
        return &COURSES[ECE650_FIRST];
    return defines(code, "mm_malloc") ? &COURSES[CSAPP]
           : defines(code, "malloc")  ? &COURSES[LIBC]
                                      : NULL;
}

static void add_flags(Handout *handout, const char *code)
{
    const Course *course = handout->course;
    Words *flags = &handout->flags;
    Label result;
    words_add(flags, label_format("-DHEAPSCOPE_COURSE_%s", course->name).text);
    words_add(flags, label_format("-DHEAPSCOPE_ALIGNMENT=%u", course->alignment).text);
    words_add(flags,
              label_format("-DHEAPSCOPE_MAX_HEAP=%s", number_digits(course->heap_limit).text).text);
    if (strstr(code, "range_t"))
        words_add(flags, "-DHEAPSCOPE_USES_RANGES");
    if (course != &COURSES[CMU_2013] && course != &COURSES[CMU_2017])
        return;
    words_add(flags, "-DDRIVER");
    if (find_definition(code, "mm_checkheap", &result))
        words_add(flags, label_format("-DHEAPSCOPE_CHECKHEAP_RESULT=%s", result.text).text);
}

static char *path_beside(const Handout *handout, const char *name)
{
    Text path = {0};
    text_addf(&path, "%s/%s", handout->folder, name);
    return path.bytes;
}

static Text read_beside(const Handout *handout, const char *name)
{
    Text content = {0};
    char *path = path_beside(handout, name);
    source_read(path, &content);
    free(path);
    return content;
}

/* Only where it is set for every build, outside comments. */
static bool sets_flag(const char *makefile, const char *wanted)
{
    for (const char *line = makefile; *line; line += strcspn(line, "\n"), line += *line != '\0') {
        const char *flag = strstr(line, wanted);
        if ((string_starts_with(line, "CFLAGS") || string_starts_with(line, "CC")) && flag &&
            flag < line + strcspn(line, "#\n"))
            return true;
    }
    return false;
}

static void look_beside(Handout *handout, const Words *files, const char *code)
{
    const char *file = files->items[handout->main_file], *slash = strrchr(file, '/');
    Text folder = {0};
    text_addf(&folder, "%.*s", slash ? (int)(slash - file) : 1, slash ? file : ".");
    handout->folder = folder.bytes;

    Text makefile = read_beside(handout, "Makefile"), config = read_beside(handout, "config.h");
    handout->makefile_has_m32 = sets_flag(text_string(&makefile), "-m32");
    handout->makefile_has_ndebug = sets_flag(text_string(&makefile), "-DNDEBUG");
    if (handout->makefile_has_ndebug)
        words_add(&handout->flags, "-DNDEBUG");
    handout->has_config =
        strstr(text_string(&config), "MAX_HEAP") || strstr(text_string(&config), "MAX_DENSE_HEAP");
    text_free(&makefile);
    text_free(&config);

    char *list = path_beside(handout, "list.c");
    bool wanted =
        strstr(code, "\"list.h\"") && !strstr(code, "\"list.c\"") && access(list, R_OK) == 0;
    for (size_t i = 0; i < files->count; i++)
        wanted = wanted && !same_file(files->items[i], list);
    if (wanted)
        handout->list_file = list;
    else
        free(list);
}

bool handout_read(Handout *handout, const AllocatorRecipe *recipe, Error *error)
{
    *handout = (Handout){0};
    const Words *files = &recipe->files;
    for (size_t i = 0; i < files->count; i++) {
        Text code = {0};
        if (!source_read(files->items[i], &code)) {
            error_format(error, "cannot read %s: %s", files->items[i],
                         errno == EINVAL ? "it is not a regular file" : strerror(errno));
            text_free(&code);
            return false;
        }
        if (code.bytes && !handout->course) {
            blank_comments(code.bytes);
            handout->course = recognize(code.bytes, recipe->best_fit);
            handout->main_file = i;
            if (handout->course) {
                add_flags(handout, code.bytes);
                look_beside(handout, files, code.bytes);
            }
        }
        text_free(&code);
    }
    return handout->course ||
           FAIL(error,
                "%s is no allocator that heapscope knows how to call: it defines none of mm_init, "
                "myinit, my_init, ff_malloc, bf_malloc and malloc",
                files->count ? files->items[0] : "an empty list of files");
}

void handout_free(Handout *handout)
{
    words_free(&handout->flags);
    free(handout->list_file);
    free(handout->folder);
}
