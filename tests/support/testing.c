#include "testing.h"

#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>

#include "heapscope/base/words.h"

static char scratch_folder[] = "/tmp/heapscope-test-XXXXXX";
static Words kept_strings;

void assert_contains(const char *text, const char *part)
{
    if (!strstr(text, part))
        print_error("missing \"%s\" in:\n%.900s\n", part, text);
    assert_non_null(strstr(text, part));
}

void assert_lacks(const char *text, const char *part)
{
    if (strstr(text, part))
        print_error("unwanted \"%s\" in:\n%.900s\n", part, text);
    assert_null(strstr(text, part));
}

static const char *keep(Text *text)
{
    words_add(&kept_strings, text_string(text));
    text_free(text);
    return kept_strings.items[kept_strings.count - 1];
}

const char *formatted(const char *format, ...)
{
    Text text = {0};
    va_list values;
    va_start(values, format);
    text_vaddf(&text, format, values);
    va_end(values);
    return keep(&text);
}

static void remove_scratch(void)
{
    if (system(formatted("rm -rf %s", scratch_folder)) != 0)
        print_error("could not remove %s\n", scratch_folder);
}

const char *scratch_path(const char *name)
{
    static bool made;
    if (!made) {
        assert_non_null(mkdtemp(scratch_folder));
        atexit(remove_scratch);
        made = true;
    }
    return formatted("%s/%s", scratch_folder, name);
}

const char *scratch_bytes(const char *name, const void *bytes, size_t size)
{
    const char *path = scratch_path(name);
    FILE *file = fopen(path, "w");
    assert_non_null(file);
    assert_int_equal(fwrite(bytes, 1, size, file), size);
    assert_int_equal(fclose(file), 0);
    return path;
}

const char *scratch_file(const char *name, const char *content)
{
    return scratch_bytes(name, content, strlen(content));
}

const char *file_content(const char *path)
{
    FILE *file = fopen(path, "r");
    assert_non_null(file);
    Text text = {0};
    char bytes[4096];
    for (size_t count; (count = fread(bytes, 1, sizeof bytes, file)) > 0;)
        text_add_bytes(&text, bytes, count);
    fclose(file);
    return keep(&text);
}

Ran shell(const char *format, ...)
{
    Text command = {0};
    text_addf(&command,
              "export ROOT=\"$PWD\" PATH=\"$PWD:$PATH\" XDG_STATE_HOME=%s INPUTRC=/dev/null "
              "LC_ALL=C; cd %s "
              "&& {\n",
              scratch_path("state"), scratch_path(""));
    va_list values;
    va_start(values, format);
    text_vaddf(&command, format, values);
    va_end(values);
    text_addf(&command, "\n} >%s 2>%s </dev/null", scratch_path(".out"), scratch_path(".err"));
    /* Tests that were started in the background would pass on that Ctrl-C is ignored. */
    signal(SIGINT, SIG_DFL);
    const int status = system(keep(&command));
    return (Ran){.status = WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status),
                 .out = file_content(scratch_path(".out")),
                 .err = file_content(scratch_path(".err"))};
}
