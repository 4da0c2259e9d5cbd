#include "heapscope/process/compiler.h"

#include <ctype.h>
#include <string.h>

/* Moves past one word. False if it ends inside quotes. */
static bool take_word(const char **flags, Text *word)
{
    char quote = 0;
    const char *at = *flags;
    for (; *at && (quote || !isspace((unsigned char)*at)); at++) {
        if (*at == quote) {
            quote = 0;
        } else if (!quote && (*at == '"' || *at == '\'')) {
            quote = *at;
        } else {
            if (*at == '\\' && at[1] && (!quote || (quote == '"' && strchr("\"\\", at[1]))))
                at++;
            text_add_bytes(word, at, 1);
        }
    }
    *flags = at;
    return !quote;
}

bool command_add_flags(Words *command, const char *flags, Error *error)
{
    for (const char *at = flags; at && *at;) {
        if (isspace((unsigned char)*at)) {
            at++;
            continue;
        }
        Text word = {0};
        const bool closed = take_word(&at, &word);
        if (!string_starts_with(text_string(&word), "-fsanitize="))
            words_add(command, text_string(&word));
        text_free(&word);
        if (!closed)
            return FAIL(error, "a quote is not closed in the flags %s", flags);
    }
    return true;
}

void command_add_path(Words *command, const char *path)
{
    Text word = {0};
    text_addf(&word, "%s%s", *path == '-' || *path == '@' ? "./" : "", path);
    words_add(command, text_string(&word));
    text_free(&word);
}

bool compiler_command(Words *command, Error *error)
{
    if (!command_add_flags(command, getenv("CC"), error))
        return false;
    if (command->count == 0)
        words_add(command, "cc");
    return true;
}

/* Warnings may come first, and would push the error out of a short message. */
static const char *first_error_line(const char *said)
{
    const char *at = strstr(said, "error: "), *undefined = strstr(said, "undefined reference");
    if (undefined && (!at || undefined < at))
        at = undefined;
    if (!at || strstr(at, "error: ld returned") == at)
        return said;
    while (at > said && at[-1] != '\n')
        at--;
    return at;
}

static void quote_compiler(const char *compiler, const char *said, Error *error)
{
    const char *start = first_error_line(said);
    const size_t room = sizeof error->message * 3 / 4;
    size_t length = strlen(start);
    if (length > room) {
        for (length = room; length > 0 && start[length] != '\n';)
            length--;
        length = length ? length : room;
    }
    while (length > 0 && start[length - 1] == '\n')
        length--;
    error_format(error, "%s failed%s%.*s", compiler, length ? ":\n" : "", (int)length, start);
}

bool compiler_run(const Words *command, const TempFolder *folder, Text *said,
                  const Progress *progress, Error *error)
{
    Text output = {0};
    const bool compiled =
        child_run(command, CHILD_ALL_OUTPUT, folder->path, &output, progress, error);
    if (!compiled && !error->message[0])
        quote_compiler(command->items[0], text_string(&output), error);
    if (said)
        text_add(said, text_string(&output));
    text_free(&output);
    return compiled;
}
