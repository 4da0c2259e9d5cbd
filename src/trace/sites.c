#include "heapscope/trace/sites.h"

#include <string.h>

#include "heapscope/base/text.h"

static uint64_t hash_string(uint64_t hash, const char *string)
{
    do
        hash = (hash ^ (unsigned char)*string) * UINT64_C(0x100000001B3);
    while (*string++);
    return hash;
}

static bool sites_equal(CallSite a, CallSite b)
{
    return a.line == b.line && a.is_library == b.is_library && string_equals(a.file, b.file) &&
           string_equals(a.function, b.function);
}

static bool add_site(Sites *sites, CallSite site, uint64_t hash, Error *error)
{
    const size_t file_size = strlen(site.file) + 1, function_size = strlen(site.function) + 1;
    char *const strings = malloc(file_size + function_size);
    NameId place;
    if (!strings || !ARRAY_TRY_RESERVE(sites->entries, sites->entries.count + 1) ||
        !names_intern_number(&sites->hashes, hash, &place, error)) {
        free(strings);
        return FAIL(error, "out of memory after %s",
                    number_of(sites->entries.count, "source line").text);
    }
    site.file = memcpy(strings, site.file, file_size);
    site.function = memcpy(strings + file_size, site.function, function_size);
    sites->entries.items[sites->entries.count++] = (SiteEntry){.site = site, .strings = strings};
    return true;
}

bool sites_intern(Sites *sites, CallSite site, SiteId *id, Error *error)
{
    site.file = site.file ? site.file : "";
    site.function = site.function ? site.function : "";
    const uint64_t seed = ((uint64_t)site.line << 8 | site.is_library) << 8;
    uint64_t hash = hash_string(hash_string(seed, site.file), site.function) >> 2;
    for (NameId place; names_find_number(&sites->hashes, hash, &place); hash++) {
        *id = place + 1;
        if (sites_equal(sites->entries.items[place].site, site))
            return true;
    }
    *id = sites_count(sites) + 1;
    return add_site(sites, site, hash, error);
}

const CallSite *sites_get(const Sites *sites, SiteId id)
{
    return id == NO_SITE ? NULL : &sites->entries.items[id - 1].site;
}

uint32_t sites_count(const Sites *sites)
{
    return (uint32_t)sites->entries.count;
}

void sites_free(Sites *sites)
{
    for (size_t i = 0; i < sites->entries.count; i++)
        free(sites->entries.items[i].strings);
    ARRAY_FREE(sites->entries);
    names_free(&sites->hashes);
}
