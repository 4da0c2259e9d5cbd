#include "heapscope/design/settings.h"

#define FIELD(name) .offset = offsetof(Settings, name)
#define MEBI (UINT64_C(1) << 20)
#define TEBI (UINT64_C(1) << 40)

const Setting SETTINGS[] = {
    {"list", SETTING_CHOICE, FIELD(list),
     .choices = {"explicit", "implicit", "segregated", "buddy"},
     .meaning = "how free blocks are found",
     .trade_off =
         "An implicit list needs no links, but a search passes every used block too. An explicit "
         "list links only the free blocks, so each must have room for two pointers. Segregated "
         "lists keep one list per size class and look only where a fit is likely. The buddy system "
         "rounds every block up to a power of two: merging is simple, padding is large."},
    {"fit", SETTING_CHOICE, FIELD(fit), .choices = {"first", "next", "best", "worst"},
     .meaning = "which free block is taken",
     .trade_off = "First fit stops early, but leaves splinters at the front of the list. Next fit "
                  "resumes where it stopped, so it skips the splinters but nibbles at every large "
                  "block. Best fit wastes least and searches longest. Worst fit leaves large "
                  "remainders, and soon has no large block left."},
    {"order", SETTING_CHOICE, FIELD(order), .choices = {"lifo", "fifo", "address", "size"},
     .meaning = "where a freed block enters its list",
     .trade_off = "lifo (the front) and fifo (the back) make free take constant time. address and "
                  "size make free walk the list (see insert_steps), and in return first fit "
                  "fragments less: in size order it is best fit."},
    {"classes", SETTING_CLASSES, FIELD(classes),
     .choices = {"pow2", "pow2:8", "quick", "32,64,512"},
     .meaning = "the size classes of segregated lists",
     .trade_off = "More classes mean shorter searches and closer fits, and more list heads to keep "
                  "and to look at. pow2 is 16 classes that double in size, and pow2:N is N of "
                  "them. quick has one for each small size. A list of numbers gives each class's "
                  "largest block; one more class takes the rest."},
    {"coalesce", SETTING_CHOICE, FIELD(coalesce),
     .choices = {"immediate", "right", "deferred", "none"},
     .meaning = "when free neighbours are merged",
     .trade_off = "immediate keeps free blocks as large as they can be, but may merge what the "
                  "next malloc splits again. right needs no footers, and misses half of the "
                  "merges. deferred merges only after a search has failed, all at once. With none, "
                  "the heap crumbles into pieces too small to use."},
    {"header", SETTING_WIDTH, FIELD(header), .choices = {"8", "4", "16", "32"},
     .meaning = "bytes in a header",
     .trade_off = "Every block pays for its header, which matters most when blocks are small. 4 "
                  "bytes limit the heap to 4G. A header of 8 bytes plus two links holds the links "
                  "itself, out of reach of a write after free."},
    {"footer", SETTING_CHOICE, FIELD(footer), .choices = {"all", "free", "none"},
     .meaning = "which blocks end with a copy of their header",
     .trade_off =
         "A footer lets free find the left neighbour in one step. Only a free neighbour matters, "
         "so used blocks can do without if each header has a bit for 'the block to my left is "
         "used'. With none, the left neighbour is found by walking the heap."},
    {"link", SETTING_WIDTH, FIELD(link), .choices = {"8", "4"},
     .meaning = "bytes in a list pointer",
     .trade_off = "Short links make the smallest block smaller, and limit the heap to 4G."},
    {"align", SETTING_WIDTH, FIELD(align), .choices = {"16", "8", "4"},
     .meaning = "what payload addresses and block sizes are multiples of",
     .trade_off = "The hardware sets the least: 16 on x86-64. Larger alignment adds padding to "
                  "each block, and makes more blocks the same size, so they are easier to reuse."},
    {"min-block", SETTING_NUMBER, FIELD(min_block), .choices = {"auto", "64"}, .least = 1,
     .most = MEBI, .meaning = "the smallest block",
     .trade_off = "auto is the least that can hold the tags and links of a free block. More than "
                  "that stops splinters from being split off, and pads small requests."},
    {"sentinels", SETTING_SWITCH, FIELD(sentinels), .choices = {"on", "off"},
     .meaning = "a prologue and an epilogue that look like used blocks",
     .trade_off = "For a few bytes, the first and the last block have neighbours like any other, "
                  "and coalescing needs no special cases."},
    {"heads", SETTING_CHOICE, FIELD(heads), .choices = {"outside", "inside"},
     .meaning = "where the head of each list is kept",
     .trade_off = "Courses that forbid global arrays put the heads at the start of the heap, where "
                  "they count as overhead."},
    {"grow", SETTING_CHOICE, FIELD(grow), .choices = {"chunk", "exact", "double", "fixed"},
     .meaning = "how much the heap grows when nothing fits",
     .trade_off = "Each growth is a system call. exact wastes nothing and grows most often. chunk "
                  "and double grow less often, and may leave the last of it unused. A fixed heap "
                  "never grows, so requests can fail."},
    {"chunk", SETTING_NUMBER, FIELD(chunk), .choices = {"512", "4K"}, .least = 1, .most = TEBI,
     .meaning = "the unit of growth",
     .trade_off = "A larger chunk means fewer growths, and more space that is never used."},
    {"heap-size", SETTING_NUMBER, FIELD(heap_size), .choices = {"1T", "4G", "1K"}, .least = 1,
     .most = 16 * TEBI, .meaning = "the limit, and the size of a fixed heap",
     .trade_off = "A small limit shows what fragmentation costs: a request fails although enough "
                  "bytes are free. With 4-byte headers or links it is at most 4G."},
    {"split-below", SETTING_NUMBER, FIELD(split_below), .choices = {"100", "50"}, .least = 0,
     .most = 100, .meaning = "split only if the request uses at most this percentage of the block",
     .trade_off = "Lower values leave fewer small free blocks behind and more padding inside used "
                  "ones: external fragmentation is traded for internal."},
    {"slack", SETTING_CHOICE, FIELD(slack), .choices = {"keep", "lose"},
     .meaning = "what becomes of a remainder that is not split off",
     .trade_off = "keep leaves it in the block as padding, so it comes back with the block. lose "
                  "is a classic bug: the header gets the size that was needed, the remainder is "
                  "never seen again, and it keeps its neighbours from merging."},
    {"realloc", SETTING_CHOICE, FIELD(realloc), .choices = {"right", "move", "fit", "both"},
     .meaning = "how hard realloc tries to stay in place",
     .trade_off = "move always allocates, copies and frees. fit stays if the block is large enough "
                  "already. right also takes in free blocks to the right, with no copy. both takes "
                  "those to the left too, which saves space but means a copy."},
    {"trim", SETTING_SWITCH, FIELD(trim), .choices = {"on", "off"},
     .meaning = "whether realloc gives back what a block no longer needs",
     .trade_off = "Trimming frees space for others. Not trimming keeps it ready for a buffer that "
                  "will grow again."},
    {"zero", SETTING_CHOICE, FIELD(zero), .choices = {"null", "block"},
     .meaning = "what malloc(0) returns",
     .trade_off = "C allows both. NULL costs nothing but looks like a failure. A block is a unique "
                  "pointer, at the price of the smallest block."},
    {"repeat", SETTING_NUMBER, FIELD(repeat), .choices = {"0", "30"}, .least = 0, .most = TEBI,
     .meaning = "skip the search after this many mallocs in a row of one size (0: never)",
     .trade_off =
         "A long row of one size has usually used up every block that fits, so growing at once "
         "saves a hopeless search. When the guess is wrong, the heap grows for nothing."},
    {0},
};
