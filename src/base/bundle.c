#include "heapscope/base/bundle.h"

#include "heapscope/base/text.h"

const Bundled *bundle_find(const Bundled *bundle, const char *name)
{
    for (; bundle->name; bundle++)
        if (string_equals(bundle->name, name) || string_equals(bundle->file, name))
            return bundle;
    return NULL;
}
