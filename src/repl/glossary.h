#ifndef HEAPSCOPE_REPL_GLOSSARY_H
#define HEAPSCOPE_REPL_GLOSSARY_H

typedef struct {
    const char *name, *meaning;
} Term;

extern const Term GLOSSARY[]; /* ends with a row whose name is NULL */

#endif
