/* What follows from the settings. */
#include "heapscope/design/layout.h"
#include "support/random_cases.h"
#include "support/testing.h"

static uint64_t smallest_block(const char *words)
{
    const Settings settings = settings_from(words);
    return layout_effective_settings(&settings).min_block;
}

/* CS:APP, practice problem 9.7. */
TEST(the_smallest_block_is_the_larger_of_a_used_and_a_free_one)
{
    assert_int_equal(smallest_block("list=implicit header=4 align=4 footer=all"), 12);
    assert_int_equal(smallest_block("list=implicit header=4 align=4 footer=free"), 8);
    assert_int_equal(smallest_block("list=implicit header=4 align=8 footer=all"), 16);
    assert_int_equal(smallest_block("list=implicit header=4 align=8 footer=free"), 8);
    assert_int_equal(smallest_block("header=4 link=4 align=4 footer=free"), 16);
    assert_int_equal(smallest_block("header=32 align=8 footer=free"), 40);
}

TEST(a_snapshot_keeps_the_min_block_that_it_states)
{
    const Ran ran = shell("heapscope export --preset csapp --footer free --min-block 16 fits -o "
                          "old.json && heapscope --strict -c 'export -' old.json");
    assert_int_equal(ran.status, 0);
    assert_contains(ran.out, "\"min-block\":16");
}

TEST(a_value_that_is_clamped_is_reported)
{
    const Ran ran = shell("heapscope run --min-block 4 --header 4 --heap-size 8G fits");
    assert_int_equal(ran.status, 0);
    assert_contains(ran.err, "warning: in this design min-block works out at 32");
    assert_contains(ran.err, "warning: in this design heap-size is at most 4G");
    assert_string_equal(shell("heapscope run --min-block 64 fits").err, "");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_smallest_block_is_the_larger_of_a_used_and_a_free_one),
        cmocka_unit_test(a_snapshot_keeps_the_min_block_that_it_states),
        cmocka_unit_test(a_value_that_is_clamped_is_reported),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
