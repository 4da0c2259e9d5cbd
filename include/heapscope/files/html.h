/* What course pages and worksheets are both made of. Each is one file, which loads nothing. */
#ifndef HEAPSCOPE_FILES_HTML_H
#define HEAPSCOPE_FILES_HTML_H

#include "heapscope/files/svg.h"

bool html_is_named_by(const char *path);

/* All before the content. `title` is markup. `stylesheet` is a file in web/, beside common.css. */
void html_add_start(Text *html, const char *title, const char *stylesheet);

/* A file in web/, as it is. */
void html_add_bundled(Text *html, const char *file);

/* Markup, within a line or as whole lines. Lines that hold columns keep their spacing. */
void html_add_words(Text *html, const char *markup);
void html_add_lines(Text *html, const char *markup);

/* Adds the figure twice, unless it `is_narrow`: the stylesheet shows the narrow one on a phone. */
void html_add_figure(Text *html, const Scene *scenes, size_t count, SvgOptions options);

/* A line for each list that has blocks on it, with the first `most` of them. */
void html_add_lists(Text *html, const Scene *scene, uint64_t most);

/* Ends the document, and writes it whole or not at all. */
bool html_write(const Text *html, const char *path, Error *error);

#endif
