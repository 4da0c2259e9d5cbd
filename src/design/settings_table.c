#include "heapscope/design/settings.h"

#define FIELD(name) .offset = offsetof(Settings, name)
#define MEBI (UINT64_C(1) << 20)
#define TEBI (UINT64_C(1) << 40)

const char *const SETTING_GROUP_NAMES[] = {"Everyday", "Block layout", "Growth", "Finer points",
                                           "Exercises on paper"};

const Setting SETTINGS[] = {
    {"list", SETTING_CHOICE, FIELD(list), .group = FOR_EVERY_DAY,
     .choices = {"explicit", "implicit", "segregated", "buddy"},
     .meaning = "how free blocks are found",
     .trade_off =
         "An implicit list needs no links, but a search passes every used block too. An explicit "
         "list links only the free blocks, so each must have room for two pointers. Segregated "
         "lists keep one list per size class and look only where a fit is likely. The buddy system "
         "rounds every block up to a power of two: merging is simple, padding is large."},
    {"fit", SETTING_CHOICE, FIELD(fit), .group = FOR_EVERY_DAY,
     .choices = {"first", "next", "best", "worst"}, .meaning = "which free block is taken",
     .trade_off = "First fit stops early, but leaves splinters at the front of the list. Next fit "
                  "resumes where it stopped, so it skips the splinters but nibbles at every large "
                  "block. Best fit wastes least and searches longest. Worst fit leaves large "
                  "remainders, and soon has no large block left."},
    {"order", SETTING_CHOICE, FIELD(order), .group = FOR_EVERY_DAY,
     .choices = {"lifo", "fifo", "address", "size", "smallest", "largest"},
     .meaning = "where a freed block enters its list",
     .trade_off =
         "lifo (the front) and fifo (the back) make free take constant time. address and "
         "size make free walk the list, and in return first fit "
         "fragments less: in size order it is best fit. smallest and largest sort the whole list "
         "by size at each free, but leave the remainder of a split where it is."},
    {"classes", SETTING_CLASSES, FIELD(classes), .group = FOR_EVERY_DAY,
     .choices = {"pow2", "pow2:8", "quick", "32,64,512"},
     .meaning = "the size classes of segregated lists",
     .trade_off = "More classes mean shorter searches and closer fits, and more list heads to keep "
                  "and to look at. pow2 is 16 classes that double in size, and pow2:N is N of "
                  "them. quick has one for each small size. A list of numbers gives each class's "
                  "largest block; one more class takes the rest."},
    {"coalesce", SETTING_CHOICE, FIELD(coalesce), .group = FOR_EVERY_DAY,
     .choices = {"immediate", "right", "deferred", "none", "listed"},
     .meaning = "when free neighbours are merged",
     .trade_off =
         "immediate keeps free blocks as large as they can be, but may merge what the "
         "next malloc splits again. right needs no footers, and misses half of the "
         "merges. deferred merges only after a search has failed, all at once. With none, "
         "the heap crumbles into pieces too small to use. listed merges blocks that follow one "
         "another both on the list and in memory, so only address order finds every merge."},
    {"header", SETTING_WIDTH, FIELD(header), .group = FOR_LAYOUT, .choices = {"8", "4", "16", "32"},
     .most = MEBI, .meaning = "bytes in a header",
     .trade_off = "Every block pays for its header, which matters most when blocks are small. 4 "
                  "bytes limit the heap to 4G. A header of 8 bytes plus two links holds the links "
                  "itself, out of reach of a write after free. With metadata=outside it is any "
                  "number of reserved bytes, even 0."},
    {"footer", SETTING_CHOICE, FIELD(footer), .group = FOR_LAYOUT,
     .choices = {"all", "free", "none"}, .meaning = "which blocks end with a copy of their header",
     .trade_off =
         "A footer lets free find the left neighbour in one step. Only a free neighbour matters, "
         "so used blocks can do without if each header has a bit for 'the block to my left is "
         "used'. With none, the left neighbour is found by walking the heap."},
    {"link", SETTING_WIDTH, FIELD(link), .group = FOR_LAYOUT, .choices = {"8", "4"},
     .meaning = "bytes in a list pointer",
     .trade_off = "Short links make the smallest block smaller, and limit the heap to 4G."},
    {"align", SETTING_WIDTH, FIELD(align), .group = FOR_LAYOUT, .choices = {"16", "8", "4"},
     .least = 1, .most = MEBI, .meaning = "what payload addresses and block sizes are multiples of",
     .trade_off = "The hardware sets the least: 16 on x86-64. Larger alignment adds padding to "
                  "each block, and makes more blocks the same size, so they are easier to reuse. "
                  "With metadata=outside any power of two will do, even 1."},
    {"min-block", SETTING_NUMBER, FIELD(min_block), .group = FOR_LAYOUT, .choices = {"auto", "64"},
     .least = 1, .most = MEBI, .meaning = "the smallest block",
     .trade_off = "auto is the least that can hold the tags and links of a free block. More than "
                  "that stops splinters from being split off, and pads small requests."},
    {"sentinels", SETTING_SWITCH, FIELD(sentinels), .group = FOR_LAYOUT, .choices = {"on", "off"},
     .meaning = "a prologue and an epilogue that look like used blocks",
     .trade_off = "For a few bytes, the first and the last block have neighbours like any other, "
                  "and coalescing needs no special cases."},
    {"heads", SETTING_CHOICE, FIELD(heads), .group = FOR_LAYOUT, .choices = {"outside", "inside"},
     .meaning = "where the head of each list is kept",
     .trade_off = "Courses that forbid global arrays put the heads at the start of the heap, where "
                  "they count as overhead."},
    {"grow", SETTING_CHOICE, FIELD(grow), .group = FOR_GROWTH,
     .choices = {"chunk", "exact", "double", "fixed"},
     .meaning = "how much the heap grows when nothing fits",
     .trade_off = "Each growth is a system call. exact wastes nothing and grows most often. chunk "
                  "and double grow less often, and may leave the last of it unused. A fixed heap "
                  "never grows, so requests can fail."},
    {"chunk", SETTING_NUMBER, FIELD(chunk), .group = FOR_GROWTH, .choices = {"512", "4K"},
     .least = 1, .most = TEBI, .meaning = "the unit of growth",
     .trade_off = "A larger chunk means fewer growths, and more space that is never used."},
    {"heap-size", SETTING_NUMBER, FIELD(heap_size), .group = FOR_GROWTH,
     .choices = {"1T", "4G", "1K"}, .least = 1, .most = 16 * TEBI,
     .meaning = "the limit, and the size of a fixed heap",
     .trade_off = "A small limit shows what fragmentation costs: a request fails although enough "
                  "bytes are free. With 4-byte headers or links it is at most 4G."},
    {"split-below", SETTING_NUMBER, FIELD(split_below), .group = FOR_DETAILS,
     .choices = {"100", "50"}, .least = 0, .most = 100,
     .meaning = "split only if the request uses at most this percentage of the block",
     .trade_off = "Lower values leave fewer small free blocks behind and more padding inside used "
                  "ones: external fragmentation is traded for internal."},
    {"slack", SETTING_CHOICE, FIELD(slack), .group = FOR_DETAILS, .choices = {"keep", "lose"},
     .meaning = "what becomes of a remainder that is not split off",
     .trade_off = "keep leaves it in the block as padding, so it comes back with the block. lose "
                  "is a classic bug: the header gets the size that was needed, the remainder is "
                  "never seen again, and it keeps its neighbours from merging."},
    {"realloc", SETTING_CHOICE, FIELD(realloc), .group = FOR_DETAILS,
     .choices = {"right", "move", "fit", "both"},
     .meaning = "how hard realloc tries to stay in place",
     .trade_off = "move always allocates, copies and frees. fit stays if the block is large enough "
                  "already. right also takes in free blocks to the right, with no copy. both takes "
                  "those to the left too, which saves space but means a copy."},
    {"trim", SETTING_SWITCH, FIELD(trim), .group = FOR_DETAILS, .choices = {"on", "off"},
     .meaning = "whether realloc gives back what a block no longer needs",
     .trade_off = "Trimming frees space for others. Not trimming keeps it ready for a buffer that "
                  "will grow again."},
    {"zero", SETTING_CHOICE, FIELD(zero), .group = FOR_DETAILS, .choices = {"null", "block"},
     .meaning = "what malloc(0) returns",
     .trade_off = "C allows both. NULL costs nothing but looks like a failure. A block is a unique "
                  "pointer, at the price of the smallest block."},
    {"repeat", SETTING_NUMBER, FIELD(repeat), .group = FOR_DETAILS, .choices = {"0", "30"},
     .least = 0, .most = TEBI,
     .meaning = "skip the search after this many mallocs in a row of one size (0: never)",
     .trade_off =
         "A long row of one size has usually used up every block that fits, so growing at once "
         "saves a hopeless search. When the guess is wrong, the heap grows for nothing."},
    {"metadata", SETTING_CHOICE, FIELD(metadata), .group = FOR_PAPER,
     .choices = {"inside", "outside"}, .meaning = "where tags and links are kept",
     .trade_off =
         "malloc keeps them inside the heap, where they take room and can be overwritten. An "
         "operating system keeps a table outside, and so do most exercises: then there are no "
         "footers or sentinels, a block may be one byte, and every fit that looks exact is exact."},
    {"base", SETTING_NUMBER, FIELD(base), .group = FOR_PAPER, .choices = {"0", "1000"}, .least = 0,
     .most = 256 * TEBI, .meaning = "the address at which the heap starts",
     .trade_off = "Every address that is shown, typed, stored in a link or exported includes it."},
    {"radix", SETTING_CHOICE, FIELD(radix), .group = FOR_PAPER, .choices = {"hex", "decimal"},
     .meaning = "how addresses are shown",
     .trade_off = "Hexadecimal shows alignment at a glance, and decimal is easier to add. It "
                  "changes no result."},
    {"take", SETTING_CHOICE, FIELD(take), .group = FOR_PAPER, .choices = {"low", "high"},
     .meaning = "the end of a split block that the request gets",
     .trade_off =
         "With high, as in K&R, the remainder keeps its header and its links, and only its size "
         "changes. With low the heap fills from the bottom, and its top stays free."},
    {"early-stop", SETTING_SWITCH, FIELD(early_stop), .group = FOR_PAPER, .choices = {"on", "off"},
     .meaning = "whether best fit stops at an exact fit",
     .trade_off =
         "It takes the same block either way. Some books count a search of the whole list."},
    {"tag-size", SETTING_CHOICE, FIELD(tag_size), .group = FOR_PAPER,
     .choices = {"block", "payload"}, .meaning = "whether the number in a tag counts the tags",
     .trade_off = "The block's size leads to the next block in one addition. The payload's size is "
                  "what a request is compared with. Only the bytes differ."},
    {"left-bit", SETTING_CHOICE, FIELD(left_bit), .group = FOR_PAPER, .choices = {"auto", "on"},
     .meaning = "where bit 1 says that the left block is used",
     .trade_off = "auto keeps it in headers, and only if used blocks have no footer. on keeps it "
                  "in every header and footer, as some exams do."},
    {0},
};
