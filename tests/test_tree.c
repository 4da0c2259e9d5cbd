/* The index's tree, against a sorted array. */
#include <string.h>

#include "heapscope/base/arith.h"
#include "heapscope/base/random.h"
#include "heapscope/index/tree.h"
#include "support/testing.h"

enum { MOST = 3000 };

typedef struct {
    Tree tree;
    Cursor finger;
    Entry model[MOST + 100]; /* a phase of shrinking may start by growing */
    size_t count;
    Random random;
} Trial;

static size_t model_rank(const Trial *trial, Entry entry)
{
    size_t low = 0;
    for (size_t high = trial->count; low < high;) {
        const Entry *middle = &trial->model[(low + high) / 2];
        const bool is_before = middle->key < entry.key ||
                               (middle->key == entry.key && trial->tree.sort != SORT_BY_KEY &&
                                middle->value < entry.value);
        *(is_before ? &low : &high) = (low + high) / 2 + is_before;
    }
    return low;
}

static Entry random_entry(Trial *trial)
{
    const uint64_t keys = trial->tree.sort == SORT_BY_KEY ? 100000 : 50;
    return (Entry){random_below(&trial->random, keys), random_below(&trial->random, 5000),
                   random_below(&trial->random, 1000)};
}

static void model_insert(Trial *trial, Entry entry)
{
    Entry *place = &trial->model[model_rank(trial, entry)];
    memmove(place + 1, place, (size_t)(trial->model + trial->count - place) * sizeof *place);
    trial->count++;
    *place = entry;
}

static void change(Trial *trial, bool grows)
{
    const Entry fresh = random_entry(trial);
    const bool is_new = !tree_seek(&trial->tree, &trial->finger, fresh.key, fresh.value);
    if (grows || trial->count == 0) {
        if (is_new) {
            tree_insert(&trial->tree, &trial->finger, fresh);
            model_insert(trial, fresh);
        }
        return;
    }
    Entry *victim = &trial->model[random_below(&trial->random, trial->count)];
    assert_non_null(tree_seek(&trial->tree, &trial->finger, victim->key, victim->value));
    memmove(victim, victim + 1, (size_t)(trial->model + --trial->count - victim) * sizeof *victim);
    if (is_new && random_below(&trial->random, 4) == 0) {
        tree_update(&trial->tree, &trial->finger, fresh);
        model_insert(trial, fresh);
    } else {
        tree_remove(&trial->tree, &trial->finger);
    }
}

static void assert_is_model_entry(const Trial *trial, const Entry *entry, size_t rank)
{
    if (rank < trial->count)
        assert_memory_equal(entry, &trial->model[rank], sizeof *entry);
    else
        assert_null(entry);
}

static void query(Trial *trial)
{
    const Tree *tree = &trial->tree;
    const Entry probe = random_entry(trial);
    const size_t rank = model_rank(trial, probe);
    uint64_t before = 0, largest = 0;
    for (size_t i = 0; i < trial->count; i++) {
        before += i < rank ? trial->model[i].weight : 0;
        largest = max_u64(largest, trial->model[i].weight);
    }
    size_t heavy = rank;
    while (heavy < trial->count && trial->model[heavy].weight < probe.weight)
        heavy++;

    Cursor cursor = {0};
    tree_seek(tree, &cursor, probe.key, probe.value);
    assert_int_equal(tree->all.count, trial->count);
    assert_int_equal(tree->all.largest, largest);
    assert_int_equal(tree_rank(tree, &cursor), rank);
    assert_int_equal(tree_weight_before(tree, &cursor), before);
    assert_is_model_entry(trial, tree_previous(tree, &cursor), rank - 1);
    assert_is_model_entry(trial, tree_onward(tree, &cursor, probe.weight), heavy);
    assert_is_model_entry(trial, tree_seek_rank(tree, &cursor, rank), rank);
}

static void grow_and_shrink(TreeSort sort)
{
    static Trial trial;
    Pool pool = {0};
    TreeNodes storage;
    trial = (Trial){.random = {sort}};
    tree_nodes_init(&storage, &pool);
    tree_init(&trial.tree, &storage, sort);
    for (int phase = 0; phase < 4; phase++) {
        const bool grows = phase % 2 == 0;
        for (int turn = 0; grows ? trial.count < MOST : trial.count > 0; turn++) {
            change(&trial, (random_below(&trial.random, 5) > 0) == grows);
            if (turn % 4 == 0)
                query(&trial);
        }
        assert_int_equal(trial.tree.height, grows ? 2 : 0);
    }
    pool_free(&pool);
}

TEST(a_tree_sorted_by_key)
{
    grow_and_shrink(SORT_BY_KEY);
}

TEST(a_tree_with_equal_keys)
{
    grow_and_shrink(SORT_BY_KEY_THEN_VALUE);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_tree_sorted_by_key),
        cmocka_unit_test(a_tree_with_equal_keys),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
