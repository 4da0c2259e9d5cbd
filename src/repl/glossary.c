/* The words that the screen uses, for `help TERM`. Settings and statistics have their own tables.
 */
#include "glossary.h"

const Term GLOSSARY[] = {
    {"block", "A piece of the heap: a header, the payload, perhaps padding, and perhaps a footer. "
              "It is either used or free, and its size counts all of its parts."},
    {"tag", "A header or a footer: one word that holds a block's size, with the lowest bit set if "
            "the block is used. A footer is also called a boundary tag."},
    {"size", "A size on a block is always that of the whole block, tags included. What the program "
             "asked for is marked as such, as in \"asked 24\"."},
    {"pointer", "What malloc returns: the address of the payload, just after the header. A bare "
                "address in a sentence or on the map is where a block starts; a pointer is marked, "
                "as in p→0x0020. Links hold pointers."},
    {"payload", "The bytes that the program asked for, and may use."},
    {"padding", "Bytes of a used block that are neither tags nor payload. They come from "
                "alignment, from the smallest block, and from remainders that were not split off."},
    {"used", "A block that malloc has handed out and that has not been freed."},
    {"free",
     "A block that malloc may hand out. Its tags, and links if it has any, are all that it holds."},
    {"hole", "What books on operating systems call a free block. holes states a heap of them."},
    {"wall", "The used block that holes puts between two holes, to keep them apart."},
    {"tags", "Headers and footers. In the figure, 16/1 is a tag that says 16 bytes and used, and "
             "24/0 one that says 24 bytes and free."},
    {"size/used",
     "How the figure writes a tag: 16/1 is a used block of 16 bytes, 24/0 a free one of 24."},
    {"place",
     "Under a free block, #2 says that it is the second on its list. The first is the head."},
    {"libc", "In a recorded program: a block that the C library keeps for itself, such as the "
             "buffer of printf. It is no leak."},
    {"left", "Bit 1 of a tag, drawn as ←1: the block to the left is used. footer=free and "
             "left-bit=on keep it."},
    {"sentinel", "The prologue or the epilogue: a pretend used block at an end of the heap."},
    {"head", "The pointer to the first block of a free list."},
    {"next", "The link in a free block that leads to the next block on its list."},
    {"prev", "The link in a free block that leads to the block before it on its list."},
    {"asked", "The size that a request asked for. Its block is larger, by tags and padding."},
    {"was", "On a free block: the pointers that it belonged to before they were freed."},
    {"changed", "A block that the last request changed."},
    {"selected", "The block that inspect, a click or the arrow keys have chosen, or that explain "
                 "is speaking of."},
    {"damaged",
     "A tag or a link that no longer says what the allocator wrote there. check names each."},
    {"unknown", "In the heap of your own allocator: bytes that belong to no block that heapscope "
                "can make out."},
    {"shortened", "In the figure: a block that is drawn shorter than its size would make it."},
    {"figure", "The heap as a textbook draws it: every block wide enough for its name and its "
               "tags, and not to scale."},
    {"map", "The heap to scale. It takes over from the figure when blocks are many."},
    {"probe", "One block looked at by a search. Probes are what a malloc costs. On an implicit "
              "list used blocks count too."},
    {"splitting", "Cutting a free block that is larger than needed in two. The request takes one "
                  "end, as take says, and the remainder stays free."},
    {"coalescing",
     "Merging a freed block with its free neighbours. There are four cases: 1, neither neighbour "
     "is free; 2, the right one is; 3, the left one is; 4, both are."},
    {"fragmentation", "Memory that is in the heap but of no use. Internal fragmentation is inside "
                      "used blocks: tags and padding. External fragmentation is between them: free "
                      "bytes in pieces too small for a request."},
    {"internal", "Internal fragmentation: the share of the bytes in used blocks that is not "
                 "payload, but tags and padding."},
    {"external", "External fragmentation: the share of the free bytes that is not in the largest "
                 "free block. At 0%, one request could use them all."},
    {"implicit", "An implicit list has no links. A search goes from block to block by their sizes, "
                 "past the used ones too."},
    {"explicit", "An explicit list links the free blocks through two pointers kept inside them. "
                 "Its order need not be that of their addresses."},
    {"segregated", "One explicit list for each size class. A search starts at the request's own "
                   "class and moves up."},
    {"rover", "Where next fit resumes its search. Each list has its own."},
    {"prologue", "A tiny used block before the first real one, so that the first block has a left "
                 "neighbour like any other."},
    {"epilogue", "A header of size 0, marked used, after the last block. When the heap grows it "
                 "becomes the header of the new space."},
    {"sbrk", "The system call that moves the end of the heap, and so gives an allocator more "
             "memory. Here it is a growth; help grow says how large."},
    {"leak", "A block that is still allocated when the program can no longer free it, because it "
             "has ended or has lost the pointer. show leaks lists them."},
    {"overflow", "A write past the end of a payload. It lands on padding, then the footer, then "
                 "the next block's header. Try it with write."},
    {"double-free", "Freeing a block that is free already. It goes on its list a second time, so "
                    "two later mallocs may get the same memory. Try it with free!."},
    {"dangling", "A pointer to a block that has been freed. free changes no pointer, so every copy "
                 "of it dangles at once. info marks them."},
    {"c", "The prompt takes a small part of C exactly, with the sizes of x86-64, and refuses the "
          "rest. For loops, structs and functions, use heapscope record FILE.c.\n"
          "  declare   int n = 10;  int *p, *q;  char *s = \"hi\";  typedef;  #define\n"
          "  allocate  malloc, calloc, realloc, strdup, free; mm_malloc and its kin\n"
          "  point     q = p + 2;  p++;  p = NULL;\n"
          "  write     *p = 1;  p[i] = 2;  strcpy(t, \"hi\");  memset(p, 0, n);\n"
          "  compute   C's operators, casts, sizeof, strlen of a literal; 24K\n"
          "  read      print *p, x/8gx p and info; a statement cannot read the heap"},
    {"timeline", "The list of requests, from a trace or typed, and a position in it. Position N "
                 "means that N of them have run."},
    {"snapshot", "A JSON file with the settings, the statistics, every block, the free lists and "
                 "the requests so far. export writes one, and open reads it."},
    {0},
};
