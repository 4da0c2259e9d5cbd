/* What must hold under every design, on seeded random requests. */
#include <string.h>

#include "heapscope/alloc/tags.h"
#include "heapscope/base/arith.h"
#include "heapscope/base/must.h"
#include "heapscope/timeline/trial.h"
#include "support/random_cases.h"
#include "support/testing.h"

enum { NAMES = 40, LONGEST_MARK = 48 };

static unsigned char mark_byte(NameId name, uint64_t offset)
{
    return (unsigned char)(1 + (name * 7 + offset) % 255);
}

static void assert_statistics_add_up(const Machine *machine)
{
    const Stats stats = machine_stats(machine);
    BlockCounts counted = {0};
    uint64_t largest = 0;
    for (Address at = machine->heap.layout.first_block; at < heap_blocks_end(&machine->heap);) {
        const Block block = block_at(&machine->heap, at);
        counted.blocks[block.state]++;
        counted.bytes[block.state] += block.size;
        largest = max_u64(largest, block.state == BLOCK_FREE ? block.size : 0);
        at = block_end(block);
    }
    assert_int_equal(stats.heap_size, stats.payload + stats.overhead + stats.padding + stats.lost +
                                          stats.free_bytes);
    assert_int_equal(stats.used_blocks, counted.blocks[BLOCK_USED]);
    assert_int_equal(stats.free_blocks, counted.blocks[BLOCK_FREE]);
    assert_int_equal(stats.free_bytes, counted.bytes[BLOCK_FREE]);
    assert_int_equal(stats.lost, counted.bytes[BLOCK_LOST]);
    assert_int_equal(stats.largest_free, largest);
    assert_true(stats.heap_size <= machine->heap.layout.limit ||
                stats.used_blocks + stats.free_blocks == 0);
}

/* Live payloads are aligned, apart, and still hold what was written into them. */
static void assert_payloads_intact(const Machine *machine, const uint64_t *marked)
{
    const Settings *settings = &machine->heap.settings;
    for (NameId name = 0; name < NAMES; name++) {
        const Pointer own = machine_pointer(machine, name);
        if (own.state != POINTER_LIVE)
            continue;
        bool is_intact = settings_are_on_paper(settings) ||
                         (settings->base + own.address) % settings->align == 0;
        for (uint64_t i = 0; i < marked[name]; i++)
            is_intact &=
                memory_load(&machine->heap.memory, own.address + i, 1) == mark_byte(name, i);
        for (NameId earlier = 0; earlier < name; earlier++) {
            const Pointer other = machine_pointer(machine, earlier);
            is_intact &= other.state != POINTER_LIVE ||
                         own.address >= other.address + max_u64(other.size, 1) ||
                         other.address >= own.address + max_u64(own.size, 1);
        }
        assert_true(is_intact);
    }
}

static void write_mark(Timeline *timeline, NameId name, uint64_t size)
{
    Error error;
    const Detail detail = {.bytes = must_alloc((size_t)size + 1, 1)};
    for (uint64_t i = 0; i < size; i++)
        detail.bytes[i] = (char)mark_byte(name, i);
    assert_true(timeline_insert(
        timeline, (Request){.kind = REQUEST_WRITE, .name = name, .size = size}, &detail, &error));
}

static void compact(Timeline *timeline, const uint64_t *marked)
{
    Error error;
    const Stats before = timeline_stats(timeline);
    assert_true(timeline_insert(timeline, (Request){.kind = REQUEST_COMPACT, .name = NULL_NAME},
                                NULL, &error));
    const Stats after = timeline_stats(timeline);
    assert_int_equal(after.free_bytes, before.free_bytes);
    assert_int_equal(after.used_blocks, before.used_blocks);
    if (after.lost == 0)
        assert_int_equal(after.largest_free, after.free_bytes);
    assert_sound(timeline->main->machine, &timeline->trace);
    assert_payloads_intact(timeline->main->machine, marked);
}

static uint64_t exercise(const Settings *settings, Random *random, int requests)
{
    Timeline timeline;
    Error error;
    uint64_t marked[NAMES] = {0};
    Trace trace = {0};
    if (random_below(random, 2))
        random_start(random, &trace, settings, NAMES);
    timeline_init(&timeline, settings, false);
    timeline_load(&timeline, &trace, settings, 0);
    for (int i = 0; i < requests; i++) {
        const Request request = random_request(random, &timeline.trace, NAMES);
        if (request.kind == REQUEST_TOUCH && settings->list != LIST_BUDDY && i % 3 == 0)
            compact(&timeline, marked);
        if (request.kind == REQUEST_TOUCH)
            continue;
        assert_true(timeline_insert(&timeline, request, NULL, &error));
        const Machine *machine = timeline.main->machine;
        const Pointer pointer = machine_pointer(machine, request.name);
        marked[request.name] = request.kind == REQUEST_REALLOC && pointer.state == POINTER_LIVE
                                   ? min_u64(marked[request.name], pointer.size)
                                   : 0;
        assert_sound(machine, &timeline.trace);
        assert_statistics_add_up(machine);
        assert_payloads_intact(machine, marked);
        if (pointer.state == POINTER_LIVE && marked[request.name] == 0)
            write_mark(&timeline, request.name,
                       marked[request.name] = min_u64(pointer.size, LONGEST_MARK));
    }
    const uint64_t failed = timeline.main->machine->heap.counts.failed;
    assert_false(machine_is_suspect(timeline.main->machine));
    timeline_free(&timeline);
    return failed;
}

TEST(all_twelve_lists_and_fits_keep_the_heap_sound)
{
    for (ListKind list = LIST_EXPLICIT; list <= LIST_SEGREGATED; list++) {
        for (Fit fit = FIT_FIRST; fit <= FIT_WORST; fit++) {
            Settings settings = settings_default();
            settings.list = list;
            settings.fit = fit;
            assert_int_equal(exercise(&settings, &(Random){list * 4 + fit}, 800), 0);
        }
    }
}

TEST(any_mix_of_settings_keeps_the_heap_sound_even_when_it_runs_out)
{
    unsigned ran_out = 0;
    for (uint64_t seed = 0; seed < 400; seed++) {
        Random random = {seed};
        const Settings settings = random_settings(&random);
        ran_out += exercise(&settings, &random, 150) > 0;
    }
    assert_in_range(ran_out, 50, 350);
}

static void assert_index_matches_walk(const Trace *trace, const Settings *settings, uint64_t stride)
{
    Replay *indexed = replay_new(trace, settings, false),
           *walked = replay_new(trace, settings, true);
    for (uint64_t position = stride; position <= trace->requests.count; position += stride) {
        replay_seek(indexed, position, NULL);
        replay_seek(walked, position, NULL);
        assert_same_snapshot(indexed, walked);
    }
    assert_same_bytes(indexed, walked);
    /* `run` keeps less of the index than the screen does. */
    Trial trials[] = {{.trace = trace, .settings = *settings},
                      {.trace = trace, .settings = *settings, .walk = true}};
    const Stats expected = machine_stats(walked->machine);
    for (size_t i = 0; i < COUNT_OF(trials); i++) {
        assert_true(trials_run(&trials[i], 1, TRIAL_END_ONLY, NULL));
        assert_memory_equal(&trials[i].stats, &expected, sizeof expected);
    }
    replay_free(indexed);
    replay_free(walked);
}

TEST(the_index_and_the_walk_give_identical_snapshots)
{
    for (uint64_t seed = 0; seed < 500; seed++) {
        Random random = {seed + 1000};
        const Settings settings = random_settings(&random);
        const bool is_long = seed % 25 == 0; /* long enough for trees with branches */
        Trace trace = {0};
        random_trace(&random, &trace, is_long ? 4000 : 300, is_long ? 1200 : 60);
        assert_index_matches_walk(&trace, &settings, trace.requests.count / 2);
        trace_free(&trace);
    }
}

static void make_a_move(Timeline *timeline, Random *random)
{
    Error error;
    const uint64_t position = timeline_position(timeline), move = random_below(random, 10);
    if (move < 3)
        timeline_seek(timeline, random_between(random, 0, timeline_length(timeline)));
    else if (move < 5)
        timeline_seek(timeline, minus_or_zero(position, random_between(random, 1, 20)));
    else if (move == 5)
        timeline_run(timeline, position + random_between(random, 1, 60));
    else if (move == 6 && timeline->typed.count)
        timeline_undo(timeline);
    else if (move == 7)
        timeline_scan(timeline, NULL);
    else if (move == 8 && position > 0) {
        replay_rerun(timeline->main, random_between(random, 1, 12));
        timeline_seek(timeline, position);
    } else
        assert_true(timeline_insert(timeline, random_request(random, &timeline->trace, NAMES), NULL,
                                    &error));
}

TEST(any_way_to_a_position_gives_the_heap_of_a_straight_replay)
{
    for (uint64_t seed = 0; seed < 40; seed++) {
        Random random = {seed + 2000};
        const Settings settings = random_settings(&random);
        Timeline timeline;
        timeline_init(&timeline, &settings, seed % 5 == 0);
        random_trace(&random, &timeline.trace, 400, NAMES);
        /* Small enough for a short trace to need marks and checkpoints, and to run over the budget.
         */
        timeline.main->window = 5;
        timeline.main->checkpoints.least_spacing = 2;
        timeline.main->checkpoints.budget = seed % 2 ? 1 : SIZE_MAX;
        breakpoints_add(&timeline.breakpoints, (Breakpoint){.kind = BREAK_GROWTH});
        for (int move = 0; move < 30; move++) {
            make_a_move(&timeline, &random);
            Replay *straight = replay_new(&timeline.trace, &settings, false);
            machine_run(straight->machine, &timeline.trace, timeline_position(&timeline));
            assert_same_snapshot(timeline.main, straight);
            assert_same_bytes(timeline.main, straight);
            replay_free(straight);
        }
        /* The fewest that are kept; or the start, and 64 spread over the trace. */
        assert_in_range(timeline.main->checkpoints.saved.count, 1, seed % 2 ? 4 : 1 + 64);
        timeline_free(&timeline);
    }
}

TEST(a_replay_that_hurries_arrives_at_the_same_heap_and_scans_later)
{
    for (uint64_t seed = 0; seed < 24; seed++) {
        Random random = {seed + 3000};
        const Settings settings = random_settings(&random);
        Trace trace = {0};
        random_trace(&random, &trace, 4000, 300);
        for (size_t i = 0; i < (seed % 2 ? 4000 : 500);
             i++) /* with its first leak late, or never */
            if (trace.requests.items[i].kind == REQUEST_MALLOC)
                trace.requests.items[i].kind = REQUEST_REALLOC;

        Replay *hurried = replay_new_at(&trace, &settings, 3500, NULL),
               *straight = replay_new(&trace, &settings, false);
        replay_seek(straight, 3500, NULL);
        assert_same_snapshot(hurried, straight);
        assert_true(replay_scan(hurried, NULL) && replay_scan(straight, NULL));
        assert_same_snapshot(hurried, straight);
        assert_int_equal(hurried->peak, straight->peak);
        assert_int_equal(hurried->samples.count, straight->samples.count);
        replay_free(hurried);
        replay_free(straight);
        trace_free(&trace);
    }
}

static bool count_down(void *context, const char *doing, uint64_t done, uint64_t total)
{
    (void)doing, (void)done, (void)total;
    return --*(int *)context > 0;
}

/* Progress is reported for every batch that is run, so a seek that is allowed few cannot have
 * started from the beginning. */
TEST(a_long_way_back_does_not_replay_from_the_start_and_can_be_stopped)
{
    const Settings settings = settings_default();
    Trace trace = {0};
    random_trace(&(Random){7}, &trace, 200000, 2000);
    Replay *replay = replay_new(&trace, &settings, false);
    int reports = 20;
    assert_false(replay_seek(replay, 200000, &(Progress){count_down, &reports}));
    assert_in_range(replay_position(replay), 1, 20000);
    assert_sound(replay->machine, &trace);

    assert_true(replay_seek(replay, 200000, NULL));
    reports = 40;
    assert_true(replay_seek(replay, 150000, &(Progress){count_down, &reports}));
    assert_int_equal(replay_position(replay), 150000);
    assert_sound(replay->machine, &trace);
    replay_free(replay);
    trace_free(&trace);
}

TEST(a_replay_started_at_a_position_makes_checkpoints_only_on_the_way_back)
{
    const Settings settings = settings_default();
    Trace trace = {0};
    random_trace(&(Random){8}, &trace, 40000, 100);
    Replay *started = replay_new_at(&trace, &settings, 40000, NULL),
           *straight = replay_new(&trace, &settings, false);
    assert_int_equal(started->checkpoints.saved.count, 1); /* the empty heap */
    assert_true(replay_seek(started, 30000, NULL) && replay_seek(straight, 30000, NULL));
    assert_int_equal(started->checkpoints.saved.count, 2);
    assert_same_snapshot(started, straight);
    replay_free(started);
    replay_free(straight);
    trace_free(&trace);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(all_twelve_lists_and_fits_keep_the_heap_sound),
        cmocka_unit_test(any_mix_of_settings_keeps_the_heap_sound_even_when_it_runs_out),
        cmocka_unit_test(the_index_and_the_walk_give_identical_snapshots),
        cmocka_unit_test(any_way_to_a_position_gives_the_heap_of_a_straight_replay),
        cmocka_unit_test(a_replay_that_hurries_arrives_at_the_same_heap_and_scans_later),
        cmocka_unit_test(a_long_way_back_does_not_replay_from_the_start_and_can_be_stopped),
        cmocka_unit_test(a_replay_started_at_a_position_makes_checkpoints_only_on_the_way_back),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
