#include "heapscope/files/html.h"

#include <string.h>
#include <strings.h>

#include "heapscope/base/bundle.h"
#include "heapscope/base/outfile.h"
#include "heapscope/scene/naming.h"
#include "heapscope/words/markup.h"

bool html_is_named_by(const char *path)
{
    const char *dot = strrchr(path, '.');
    return dot && (strcasecmp(dot, ".html") == 0 || strcasecmp(dot, ".htm") == 0);
}

static void add_character(Text *html, uint32_t character)
{
    if (character == '<' || character == '>' || character == '&')
        text_add(html, character == '<' ? "&lt;" : character == '>' ? "&gt;" : "&amp;");
    else
        text_add_character(html, character);
}

/* NULL for a style that a page does not set apart. */
static const char *class_of(Style style)
{
    static const char *const classes[STYLE_COUNT] = {
        [STYLE_BOLD] = "bold", [STYLE_DIM] = "dim",     [STYLE_COOL] = "cool",
        [STYLE_WARM] = "warm", [STYLE_ALERT] = "alert",
    };
    return classes[style];
}

/* Returns the start of the next line. */
static const char *add_line(Text *html, const char *markup)
{
    Style style = STYLE_PLAIN;
    const char *open = NULL;
    for (uint32_t character; (character = markup_next(&markup, &style)) && character != '\n';) {
        if (class_of(style) != open) {
            text_add(html, open ? "</span>" : "");
            open = class_of(style);
            if (open)
                text_addf(html, "<span class=%s>", open);
        }
        add_character(html, character);
    }
    text_add(html, open ? "</span>" : "");
    return markup;
}

void html_add_words(Text *html, const char *markup)
{
    while (*(markup = add_line(html, markup)))
        text_add(html, " ");
}

/* Two spaces in a row make a column, in a line too short to be a paragraph. */
static bool has_columns(const char *line)
{
    enum { WIDEST_COLUMN = 24 };
    Style style = STYLE_PLAIN;
    uint32_t last = 0, character;
    for (int column = 0; column < WIDEST_COLUMN; column++, last = character) {
        character = markup_next(&line, &style);
        if (character == '\0' || character == '\n')
            return false;
        if (character == ' ' && last == ' ')
            return true;
    }
    return false;
}

/* A heading, or the head of a list, belongs with the columns under it. */
static bool is_in_table(const char *line)
{
    enum { WIDEST_HEADING = 40 };
    const char *end = strchr(line, '\n');
    return has_columns(line) ||
           (end && markup_width(line) < WIDEST_HEADING && has_columns(end + 1));
}

void html_add_lines(Text *html, const char *markup)
{
    while (*markup) {
        const bool is_table = is_in_table(markup);
        text_add(html, is_table ? "<pre>" : "<p>");
        markup = add_line(html, markup);
        while (is_table && is_in_table(markup)) {
            text_add(html, "\n");
            markup = add_line(html, markup);
        }
        text_add(html, is_table ? "</pre>\n" : "</p>\n");
    }
}

void html_add_bundled(Text *html, const char *file)
{
    text_add(html, bundle_find(BUNDLED_WEB, file)->content);
}

void html_add_start(Text *html, const char *title, const char *stylesheet)
{
    text_add(html, "<!DOCTYPE html>\n<html lang=en>\n<head>\n<meta charset=utf-8>\n"
                   "<meta name=viewport content=\"width=device-width, initial-scale=1\">\n"
                   "<meta http-equiv=Content-Security-Policy content=\"default-src 'none'; "
                   "style-src 'unsafe-inline'; script-src 'unsafe-inline'\">\n"
                   "<meta name=generator content=\"heapscope " HEAPSCOPE_VERSION "\">\n<title>");
    Style style = STYLE_PLAIN;
    for (uint32_t character; (character = markup_next(&title, &style));)
        add_character(html, character);
    text_add(html, "</title>\n<style>\n");
    html_add_bundled(html, "common.css");
    html_add_bundled(html, stylesheet);
    text_add(html, "</style>\n</head>\n<body>\n");
}

void html_add_figure(Text *html, const Scene *scenes, size_t count, SvgOptions options)
{
    options.is_embedded = true;
    const bool is_alone = options.is_narrow;
    for (int narrow = is_alone; narrow <= 1; narrow++) {
        options.is_narrow = narrow;
        text_addf(html, "<figure class=%s>", is_alone ? "small" : narrow ? "narrow" : "wide");
        svg_add_figure(html, scenes, count, options);
        text_add(html, "</figure>\n");
    }
}

static void add_list(Text *html, const Listing *listing, uint64_t most)
{
    const Scene *scene = listing->scene;
    const char *arrow = scene->traits.has_links ? " → " : " ";
    text_add(html, "<p class=list><b>");
    if (scene->traits.list_count > 1)
        html_add_words(html, label_format("Size %s", listing->name.text).text);
    else
        text_add(html, scene->traits.is_on_paper ? "Holes"
                       : scene->traits.has_links ? "Free list"
                                                 : "Free blocks");
    text_add(html, "</b>");
    for (uint64_t rank = 0; rank < listing->count && rank < most; rank++) {
        const Block block = listing_at(listing, rank);
        const Label address = scene_address(scene, block.address),
                    size = scene_bytes(scene, block.size);
        /* On paper both may be in K, and a hole is known by its size. */
        if (scene->traits.is_on_paper)
            text_addf(html, "%s<span>%s <small>at %s", arrow, size.text, address.text);
        else
            text_addf(html, "%s<span>%s <small>%s", arrow, address.text, size.text);
        text_addf(html, "%s</small></span>", listing->rover == block.address ? ", rover" : "");
    }
    if (listing->count > most)
        text_addf(html, "%s%s more", arrow, number_grouped(listing->count - most).text);
    if (scene->traits.has_links && !scene->traits.is_on_paper)
        text_addf(html, "%s%s", arrow, listing_ending(listing).text);
    else if (listing->count == 0)
        text_add(html, " none");
    text_add(html, "</p>\n");
}

void html_add_lists(Text *html, const Scene *scene, uint64_t most)
{
    const size_t length_before = html->length;
    for (unsigned list = 0; list < scene->traits.list_count; list++) {
        Listing listing = listing_open(scene, list);
        if (listing.count || listing.ending != ENDS_IN_NULL || scene->traits.list_count == 1)
            add_list(html, &listing, most);
        listing_close(&listing);
    }
    if (html->length == length_before)
        text_add(html, "<p class=list>Every list is empty.</p>\n");
}

bool html_write(const Text *html, const char *path, Error *error)
{
    Outfile file;
    if (!outfile_open(&file, path, error))
        return false;
    fputs(text_string(html), file.stream);
    fputs("</body>\n</html>\n", file.stream);
    return outfile_commit(&file, error);
}
