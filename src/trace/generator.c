#include "generator.h"

bool generator_done(const Generator *generator)
{
    return generator->failed || generator->trace->requests.count >= generator->options.count;
}

uint64_t generator_size(Generator *generator)
{
    return random_between(&generator->random, generator->options.min_size,
                          generator->options.max_size);
}

static void add(Generator *generator, Request request, uint64_t id)
{
    if (!generator_done(generator))
        generator->failed =
            !names_intern_number(&generator->trace->names, id, &request.name, generator->error) ||
            !trace_append(generator->trace, request, NULL, generator->error);
}

void generator_malloc(Generator *generator, uint64_t id, uint64_t size)
{
    add(generator, (Request){.kind = REQUEST_MALLOC, .size = size}, id);
}

void generator_realloc(Generator *generator, uint64_t id, uint64_t size)
{
    add(generator, (Request){.kind = REQUEST_REALLOC, .size = size}, id);
}

void generator_free(Generator *generator, uint64_t id)
{
    add(generator, (Request){.kind = REQUEST_FREE}, id);
}
