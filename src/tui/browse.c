/* Browse mode. The bindings and their help come from one table. */
#include "app.h"
#include "heapscope/base/arith.h"
#include "heapscope/scene/naming.h"
#include "heapscope/teach/lesson.h"

/* The selected block, or else the one to start from. Size 0 in a heap with none. */
static Block current_block(const App *app)
{
    Scene scene = scene_of(app->session->timeline.main, app->session->view.selected);
    const Address focus = scene_focus(&scene);
    const Block block =
        scene_block_at(&scene, focus == NO_BLOCK ? scene.blocks_start : focus).block;
    scene_free(&scene);
    return block;
}

static void select_near(App *app, Address address)
{
    Scene scene = scene_of(app->session->timeline.main, NO_BLOCK);
    address = max_u64(min_u64(address, scene.blocks_end - 1), scene.blocks_start);
    scene_free(&scene);
    app_select(app, address);
}

/* Through the lists as if they were one, in order of class. From a block on none, to the first. */
static void move_along_lists(App *app, int direction)
{
    Scene scene = scene_of(app->session->timeline.main, app->session->view.selected);
    Address before = NO_BLOCK, target = NO_BLOCK, first = NO_BLOCK;
    bool is_found = false;
    for (unsigned list = 0; list < scene.traits.list_count && target == NO_BLOCK; list++) {
        Listing listing = listing_open(&scene, list);
        const uint64_t rank = listing_rank_of(&listing, scene.selected);
        const Address head = listing.count ? listing_at(&listing, 0).address : NO_BLOCK;
        first = first == NO_BLOCK ? head : first;
        if (is_found && direction > 0)
            target = head;
        else if (rank != NO_RANK && rank + (uint64_t)direction < listing.count)
            target = listing_at(&listing, rank + (uint64_t)direction).address;
        else if (rank != NO_RANK && direction < 0)
            target = before;
        is_found |= rank != NO_RANK;
        before = listing.count ? listing_at(&listing, listing.count - 1).address : before;
        listing_close(&listing);
    }
    scene_free(&scene);
    target = is_found ? target : first;
    if (target != NO_BLOCK)
        app_select(app, target);
}

static void move_sideways(App *app, int direction)
{
    const Block block = current_block(app);
    if (app->session->view.lists_have_keys)
        move_along_lists(app, direction);
    else
        select_near(app, direction > 0 ? block_end(block) : minus_or_zero(block.address, 1));
}

/* The next block that the screen shows straight above or below the middle of `block`. */
static Address block_drawn_beyond(Pane figure, Address block, int direction)
{
    int left = figure.width, right = 0, y = 0;
    for (int i = 0; i < figure.width * figure.height; i++) {
        if (pane_cell(figure, i % figure.width, i / figure.width)->target != block)
            continue;
        left = min_int(left, i % figure.width);
        right = max_int(right, i % figure.width);
        y = i / figure.width;
    }
    for (; y >= 0 && y < figure.height; y += direction) {
        for (int x = (left + right) / 2; x >= 0; x--) { /* a row may end short of it */
            const Address target = pane_cell(figure, x, y)->target;
            if (target == block)
                break;
            if (target != NO_TARGET)
                return target;
        }
    }
    return block;
}

static void move_by_row(App *app, int direction)
{
    const Block block = current_block(app);
    const MapPlan *plan = &app->session->view.map.last;
    const uint64_t row = map_row_bytes(plan);
    if (app->session->view.lists_have_keys)
        move_along_lists(app, direction);
    else if (plan->is_figure)
        select_near(app, block_drawn_beyond(app->panes.map, block.address, direction));
    else
        select_near(app, direction > 0 ? max_u64(block.address + row, block_end(block))
                                       : minus_or_zero(block.address, row));
}

static void move_to_end(App *app, int direction)
{
    select_near(app, direction > 0 ? NO_BLOCK : 0);
}

static void switch_pane(App *app, int unused)
{
    (void)unused;
    ViewState *view = &app->session->view;
    view->lists_have_keys = !view->lists_have_keys;
    if (view->lists_have_keys)
        move_along_lists(app, 0);
}

static void zoom(App *app, int steps)
{
    MapView *map = &app->session->view.map;
    if (steps)
        map_zoom(map, steps);
    else
        map_set_scale(map, 0);
}

static void toggle_map(App *app, int unused)
{
    (void)unused;
    MapView *map = &app->session->view.map;
    map_show_to_scale(map, map->last.is_figure);
}

static void toggle_play(App *app, int unused)
{
    (void)unused;
    if (app->session->play_rate > 0)
        app->session->play_rate = 0;
    else
        app_enter(app, "play");
}

static void toggle_explanation(App *app, int unused)
{
    (void)unused;
    app_enter(app, session_is_explaining(app->session) ? "explain off" : "explain");
}

static void look_closer(App *app, int as_bytes)
{
    const Block block = current_block(app);
    Scene scene = scene_of(app->session->timeline.main, NO_BLOCK);
    const Label address = scene_address(&scene, block.address);
    scene_free(&scene);
    if (block.size)
        app_enter(app, label_format("%s %s", as_bytes ? "bytes" : "inspect", address.text).text);
}

static void cycle_setting(App *app, int is_fit)
{
    const Settings *settings = timeline_settings(&app->session->timeline);
    const Setting *setting = setting_find(is_fit ? "fit" : "list", NULL);
    const char *next = setting->choices[(is_fit ? (int)settings->fit : (int)settings->list) + 1];
    app_enter(app,
              label_format("set %s %s", setting->name, next ? next : setting->choices[0]).text);
}

static void go_back(App *app, int unused)
{
    (void)unused;
    app_enter(app, lesson_is_on(app->session) && !session_explains_on_request(app->session)
                       ? "lesson back"
                       : "back");
}

static void leave(App *app, int unused)
{
    (void)unused;
    app->is_browsing = app->session->view.lists_have_keys = false;
    if (!session_is_explaining(app->session))
        app->session->view.selected = NO_BLOCK;
}

typedef struct {
    int codes[4];
    const char *command; /* what to enter, or else: */
    void (*action)(App *app, int argument);
    int argument;
    const char *keys, *help; /* NULL if the row above covers this one */
} Binding;

/* clang-format off */
static const Binding BINDINGS[] = {
    {{PRESS_LEFT},  NULL, move_sideways, -1, "← →", "select the block before or after"},
    {{PRESS_RIGHT}, NULL, move_sideways, +1, NULL, NULL},
    {{PRESS_UP},    NULL, move_by_row, -1, "↑ ↓", "select a row up or down"},
    {{PRESS_DOWN},  NULL, move_by_row, +1, NULL, NULL},
    {{PRESS_HOME},  NULL, move_to_end, -1, "Home End", "select the first or last block"},
    {{PRESS_END},   NULL, move_to_end, +1, NULL, NULL},
    {{'\t'},        NULL, switch_pane, 0, "Tab", "let the arrows follow the free list, or the map again"},
    {{' ', '\r', 'n', 's'}, "", NULL, 0, "Space Enter", "step"},
    {{'b', 127, CONTROL('H')}, NULL, go_back, 0, "b Backspace", "go back"},
    {{'p'},         NULL, toggle_play, 0, "p", "play or pause"},
    {{'c'},         "continue", NULL, 0, "c", "continue to the next breakpoint"},
    {{'g'},         "goto 0", NULL, 0, "g G P", "go to the start, the end or the peak"},
    {{'G'},         "goto end", NULL, 0, NULL, NULL},
    {{'P'},         "goto peak", NULL, 0, NULL, NULL},
    {{'+', '='},    NULL, zoom, +1, "+ - 0", "zoom in, zoom out, or fit the whole heap"},
    {{'-', '_'},    NULL, zoom, -1, NULL, NULL},
    {{'0'},         NULL, zoom, 0, NULL, NULL},
    {{'m'},         NULL, toggle_map, 0, "m", "show the map to scale, or the figure again"},
    {{'e'},         NULL, toggle_explanation, 0, "e", "explain the last request, or stop"},
    {{'i'},         NULL, look_closer, false, "i x", "inspect the block, or show its bytes"},
    {{'x'},         NULL, look_closer, true, NULL, NULL},
    {{'f'},         NULL, cycle_setting, true, "f l", "try the next fit, or the next kind of list"},
    {{'l'},         NULL, cycle_setting, false, NULL, NULL},
    {{'?', 'h'},    "help keys", NULL, 0, "?", "these keys"},
    {{PRESS_ESCAPE, ':', 'q'}, NULL, leave, 0, "Esc : q", "return to the prompt"},
    {{CONTROL('D')}, "quit", NULL, 0, NULL, NULL},
};
/* clang-format on */

void browse_start(App *app)
{
    app->is_browsing = true;
    if (app->session->play_rate == 0 && !lesson_is_on(app->session))
        select_near(app, current_block(app).address);
}

void browse_handle(App *app, const Key *key)
{
    for (const Binding *binding = BINDINGS; binding < BINDINGS + COUNT_OF(BINDINGS); binding++) {
        for (size_t i = 0; i < COUNT_OF(binding->codes) && binding->codes[i]; i++) {
            if (binding->codes[i] == key->code && binding->command)
                app_enter(app, binding->command);
            else if (binding->codes[i] == key->code)
                binding->action(app, binding->argument);
        }
    }
}

static void add_key(Text *text, const char *keys, const char *help)
{
    text_addf(text, "  " IN_BOLD "%s%*s" IN_PLAIN "  %s\n", keys, 12 - markup_width(keys), "",
              help);
}

void browse_add_help(Text *text)
{
    text_add(text, IN_COOL "Browsing (Esc at the prompt)\n");
    for (const Binding *binding = BINDINGS; binding < BINDINGS + COUNT_OF(BINDINGS); binding++)
        if (binding->keys)
            add_key(text, binding->keys, binding->help);
    text_add(text, IN_COOL "At the prompt\n");
    add_key(text, "Enter", "on an empty line: step");
    add_key(text, "Tab", "complete a command, a setting, a value, a name or a file");
    add_key(text, "↑ ↓ Ctrl-R", "recall or search earlier lines");
    add_key(text, "Ctrl-C", "stop a play or a long run, or clear the line");
    add_key(text, "Ctrl-D", "quit");
    text_add(text, IN_COOL "Anywhere\n");
    add_key(text, "PgUp PgDn", "scroll long output, or else the map");
    add_key(text, "mouse", "a click selects, the wheel scrolls; hold Shift to copy text");
}
