/* A course page: steps that were all drawn here, and a little script that shows one at a time. */
#ifndef HEAPSCOPE_FILES_PAGE_H
#define HEAPSCOPE_FILES_PAGE_H

#include "heapscope/scene/scene.h"

enum { PAGE_MOST_STEPS = 1000 }; /* after the first */

/* A zeroed Page is empty. */
typedef struct {
    uint64_t first; /* the number of the first step, as in page.html#7 */
    uint64_t count;
    unsigned coarseness; /* of its figures; see page_coarsen */

    Text steps;                /* the first ones, as HTML that reads without a script */
    Text packed;               /* the rest, compressed */
    struct z_stream_s *packer; /* or NULL, while there is no rest */
} Page;

typedef struct {
    const Scenes *scenes;
    const char *rival_name;
    const char *heading, *said, *output; /* markup */
} PageStep;

void page_add_step(Page *page, PageStep step);

/* If the page is over its share of bytes for `planned` steps, empties it, to be filled again with
 * figures of less detail. That keeps 200 steps under 1 MB. False if it is to stay as it is. */
bool page_coarsen(Page *page, uint64_t planned);

/* Adds a step for each position from `first` to `last`, or to a crash. The timeline stays as it is.
 * Fails if its `progress` says to stop. */
bool page_add_timeline(Page *page, const Timeline *timeline, uint64_t first, uint64_t last,
                       const char *rival_name, Error *error);

/* `title` is markup. No step may be added afterwards. */
bool page_write(Page *page, const char *title, const char *path, Error *error);
void page_free(Page *page);

#endif
