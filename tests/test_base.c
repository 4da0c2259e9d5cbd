#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "heapscope/base/map.h"
#include "heapscope/base/number.h"
#include "heapscope/base/outfile.h"
#include "heapscope/base/random.h"
#include "heapscope/base/store.h"
#include "heapscope/base/words.h"
#include "support/testing.h"

static uint64_t parsed(const char *word)
{
    uint64_t value = 0;
    Error error;
    assert_true(number_parse(word, "size", &value, &error));
    return value;
}

static const char *unparsed(const char *word)
{
    uint64_t value;
    Error error;
    assert_false(number_parse(word, "size", &value, &error));
    return formatted("%s", error.message);
}

TEST(sizes_take_suffixes_and_hex)
{
    assert_int_equal(parsed("010"), 10);
    assert_int_equal(parsed("0x1F"), 31);
    assert_int_equal(parsed("4k"), 4096);
    assert_int_equal(parsed("2MiB"), 2 << 20);
    assert_int_equal(parsed("1T"), UINT64_C(1) << 40);
    assert_int_equal(parsed("18446744073709551615"), UINT64_MAX);
    assert_contains(unparsed("18446744073709551616"), "64 bits");
    assert_contains(unparsed("17000000T"), "64 bits");
    assert_contains(unparsed("-5"), "negative");
    assert_contains(unparsed("1.5"), "whole number");
    assert_contains(unparsed("0x"), "whole number");
    assert_contains(unparsed(""), "whole number");
}

TEST(numbers_print_briefly)
{
    assert_string_equal(number_bytes(9999).text, "9999 B");
    assert_string_equal(number_bytes(12800).text, "12.5 KiB");
    assert_string_equal(number_bytes(UINT64_MAX).text, "16.0 EiB");
    assert_string_equal(number_size(UINT64_C(4) << 30).text, "4G");
    assert_string_equal(number_size(1025).text, "1025");
    assert_string_equal(number_grouped(1234567).text, "1,234,567");
    assert_string_equal(number_brief(999999).text, "1.0M");
}

TEST(control_characters_and_stray_bytes_are_spelled_out)
{
    Text text = {0};
    text_add_safely(&text, "é\033[2J\n\xff\xc2\x9b\xed\xa0\x80");
    assert_string_equal(text_string(&text), "é\\x1b[2J\\x0a\\xff\\xc2\\x9b\\xed\\xa0\\x80");
    text_free(&text);
}

TEST(only_a_near_word_is_suggested)
{
    Words words = {0};
    words_add_all(&words, (const char *const[]){"malloc", "segregated", "step", NULL});
    assert_string_equal(words_nearest(&words, "mallco"), "malloc");
    assert_string_equal(words_nearest(&words, "seg"), "segregated");
    assert_null(words_nearest(&words, "banana"));
    words_free(&words);
}

TEST(a_map_agrees_with_an_array)
{
    enum { KEYS = 500 };
    uint64_t model[KEYS] = {0};
    Pool pool = {0};
    Map map;
    Random random = {1};
    map_init(&map, &pool);
    for (uint64_t turn = 1; turn < 20000; turn++) {
        const uint64_t key = random_below(&random, KEYS);
        uint64_t value = 0;
        if (random_below(&random, 2)) {
            assert_int_equal(map_take(&map, key * 16, &value), model[key] != 0);
            assert_int_equal(value, model[key]);
            model[key] = 0;
        } else {
            map_put(&map, key * 16, model[key] = turn);
        }
    }
    pool_free(&pool);
}

static void scribble(Pool *pool, Random *random)
{
    pool_extend(pool, (size_t)random_between(random, 1, 700));
    for (int i = 0; i < 30; i++)
        *(unsigned char *)pool_edit(pool, (size_t)random_below(random, pool->size), 1) =
            (unsigned char)random_next(random);
}

TEST(a_pool_comes_back_from_a_mark_and_from_a_pack)
{
    Random random = {2};
    Pool pool = {0};
    for (int round = 0; round < 30; round++) {
        unsigned char before[32768];
        scribble(&pool, &random);
        const size_t size = pool.size;
        memcpy(before, pool.bytes, size);
        PackedPool packed = pool_pack(&pool);
        pool_mark(&pool);
        for (int way = 0; way < 3; way++) {
            scribble(&pool, &random);
            if (way < 2)
                pool_roll_back(&pool);
            else
                pool_unpack(&pool, &packed);
            assert_int_equal(pool.size, size);
            assert_memory_equal(pool.bytes, before, size);
        }
        free(packed.words);
    }
    pool_free(&pool);
}

TEST(an_empty_pool_of_a_store_can_be_read_at_offset_zero)
{
    Store store;
    store_init(&store, NULL, 0);
    assert_non_null(pool_read(store_add_pool(&store), 0));
    store_free(&store);
}

TEST(a_file_is_replaced_whole_or_not_at_all)
{
    const char *path = scratch_file("kept", "old"), *link = scratch_path("link");
    Outfile file;
    Error error;
    struct stat status;
    assert_int_equal(chmod(path, 0640), 0);
    assert_int_equal(symlink(path, link), 0);
    assert_true(outfile_open(&file, path, &error));
    fputs("half", file.stream);
    outfile_abandon(&file);
    assert_string_equal(file_content(path), "old");

    assert_true(outfile_open(&file, link, &error));
    fputs("new", file.stream);
    assert_true(outfile_commit(&file, &error));
    assert_string_equal(file_content(path), "new");
    assert_int_equal(stat(path, &status), 0);
    assert_int_equal(status.st_mode & 0777, 0640);
    assert_lacks(shell("ls -A").out, ".heapscope");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(sizes_take_suffixes_and_hex),
        cmocka_unit_test(numbers_print_briefly),
        cmocka_unit_test(control_characters_and_stray_bytes_are_spelled_out),
        cmocka_unit_test(only_a_near_word_is_suggested),
        cmocka_unit_test(a_map_agrees_with_an_array),
        cmocka_unit_test(a_pool_comes_back_from_a_mark_and_from_a_pack),
        cmocka_unit_test(an_empty_pool_of_a_store_can_be_read_at_offset_zero),
        cmocka_unit_test(a_file_is_replaced_whole_or_not_at_all),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
