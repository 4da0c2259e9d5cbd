/* heapscope record examples/list.c
 *
 * A linked list with two bugs: copy() forgets the NUL, and pop() forgets the word. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct Node {
    char *word;
    struct Node *next;
} Node;

static char *copy(const char *text)
{
    char *word = malloc(strlen(text));
    strcpy(word, text);
    return word;
}

static Node *push(Node *list, const char *text)
{
    Node *node = malloc(sizeof *node);
    node->word = copy(text);
    node->next = list;
    return node;
}

static Node *pop(Node *list)
{
    Node *rest = list->next;
    free(list);
    return rest;
}

int main(void)
{
    Node *list = NULL;
    list = push(list, "heap");
    list = push(list, "stack");
    list = push(list, "pointer");
    while (list) {
        printf("%s\n", list->word);
        list = pop(list);
    }
    return 0;
}
