#include "heapscope/files/document.h"

#include <inttypes.h>

#include "heapscope/design/presets.h"
#include "heapscope/trace/reader.h"

static bool read_snapshot(Document *document, Input *input, Words *oddities,
                          const Progress *progress, Error *error)
{
    if (!snapshot_read(&document->snapshot, &document->trace, input, progress, error))
        return false;
    if (!snapshot_matches(&document->snapshot, &document->trace, progress, error)) {
        error_prefix(error, "%s: ", input_name(input));
        words_add(oddities, error->message);
    }
    return true;
}

static bool apply_design(const Trace *trace, Settings *settings, Error *error)
{
    *settings = settings_default();
    return settings_apply(settings, text_string(&trace->design), error);
}

static bool check_design(Trace *trace, const Input *input, Error *error)
{
    Settings settings;
    if (apply_design(trace, &settings, error))
        return true;
    error_prefix(error, "%.400s:%" PRIu64 ": ", input_name(input), trace->design_line);
    trace_free(trace);
    return false;
}

static bool read_trace(Document *document, Input *input, Words *oddities, const Progress *progress,
                       Error *error)
{
    if (!trace_read(&document->trace, input, oddities, progress, error)) {
        if (string_ends_with(input_name(input), ".c"))
            error_format(error,
                         "%s is C source. To compile and run it: heapscope record %s, or if it is "
                         "an allocator, --allocator %s",
                         input_name(input), input_name(input), input_name(input));
        return false;
    }
    if (!check_design(&document->trace, input, error))
        return false;
    if (document->trace.requests.count == 0 && document->trace.start.blocks.count == 0) {
        error_format(error, "%s has no requests in it", input_name(input));
        words_add(oddities, error->message);
    }
    return true;
}

bool document_load(Document *document, const char *path, bool strict, Words *warnings,
                   const Progress *progress, Error *error)
{
    *document = (Document){0};
    Input *input = input_open(path, error);
    if (!input)
        return false;
    input_set_progress(input, progress);
    Words oddities = {0};
    document->is_snapshot = input_looks_like_json(input);
    bool loaded = (document->is_snapshot ? read_snapshot : read_trace)(document, input, &oddities,
                                                                       progress, error);
    input_close(input);
    if (loaded && strict && oddities.count) {
        loaded = FAIL(error, "%s (an error, with --strict)", oddities.items[0]);
        document_free(document);
    }
    for (size_t i = 0; loaded && i < oddities.count; i++)
        words_add(warnings, oddities.items[i]);
    words_free(&oddities);
    return loaded;
}

void document_free(Document *document)
{
    trace_free(&document->trace);
    snapshot_free(&document->snapshot);
}

bool document_design(const Document *document, const char *changes, Settings *settings,
                     Error *error)
{
    if (document->is_snapshot)
        *settings = document->snapshot.settings;
    else if (document->trace.design.length > 0 && !apply_design(&document->trace, settings, error))
        return false;
    return settings_apply(settings, changes, error);
}
