/* Tab completion: finds what is being typed, and asks the command what could go there. */
#include <dirent.h>
#include <string.h>
#include <sys/stat.h>

#include "heapscope/base/must.h"
#include "heapscope/repl/commands.h"
#include "heapscope/repl/parse.h"

static bool is_showable(const char *name)
{
    Text safe = {0};
    text_add_safely(&safe, name);
    const bool unchanged = string_equals(text_string(&safe), name);
    text_free(&safe);
    return unchanged;
}

static bool is_folder(const Text *folder, const char *name)
{
    Text path = {0};
    struct stat status;
    text_addf(&path, "%s/%s", text_string(folder), name);
    const bool found = stat(text_string(&path), &status) == 0 && S_ISDIR(status.st_mode);
    text_free(&path);
    return found;
}

/* A path may have spaces in it, so the word being replaced is only its tail, from `word` on. */
static void complete_files(const char *path, const char *word, Words *candidates)
{
    const char *slash = strrchr(path, '/'), *begun = slash ? slash + 1 : path;
    Text typed = {0}, folder = {0};
    text_add_bytes(&typed, path, (size_t)(begun - path));
    call_add_path(&folder, slash ? text_string(&typed) : ".");
    DIR *listing = opendir(text_string(&folder));
    for (const struct dirent *entry; listing && (entry = readdir(listing));) {
        const char *name = entry->d_name;
        if (!string_starts_with(name, begun) || (name[0] == '.' && begun[0] != '.') ||
            !is_showable(name))
            continue;
        Text whole = {0};
        text_addf(&whole, "%s%s%s", text_string(&typed), name, is_folder(&folder, name) ? "/" : "");
        words_add(candidates, text_string(&whole) + (word - path));
        text_free(&whole);
    }
    if (listing)
        closedir(listing);
    text_free(&typed);
    text_free(&folder);
}

static void complete_arguments(const Session *session, const Command *command, const char *rest,
                               const char *word, Words *candidates)
{
    Text earlier = {0};
    Words before = {0};
    text_add_bytes(&earlier, rest, (size_t)(word - rest));
    parse_split(text_string(&earlier), " \t(,=", &before);
    if (command->complete)
        command->complete(&(Completing){session, &before, word > rest && word[-1] == '=', word},
                          candidates);
    if (command->takes_file)
        complete_files(rest, word, candidates);
    words_free(&before);
    text_free(&earlier);
}

static bool is_among(const Words *words, const char *word)
{
    for (size_t i = 0; i < words->count; i++)
        if (string_equals(words->items[i], word))
            return true;
    return false;
}

void session_complete(const Session *session, const char *line, size_t word_start, Words *matches)
{
    const char *word = line + word_start, *start = line;
    for (const char *end; *(end = parse_end_of_command(start)) == ';' && end < word;)
        start = end + 1;
    const Statement statement = parse_statement(start);
    const Command *command = command_find(session, statement.name.text);
    Words candidates = {0};
    if (statement.name_start >= word && statement.target.text[0])
        words_add_all(&candidates, (const char *const[]){"malloc(", "calloc(", "realloc(", NULL});
    else if (statement.name_start >= word)
        commands_add_names(session, &candidates);
    else if (command && statement.rest <= word)
        complete_arguments(session, command, statement.rest, word, &candidates);
    for (size_t i = 0; i < candidates.count; i++)
        if (string_starts_with(candidates.items[i], word) &&
            (candidates.count > 1000 || !is_among(matches, candidates.items[i])))
            words_add(matches, candidates.items[i]);
    words_free(&candidates);
}
