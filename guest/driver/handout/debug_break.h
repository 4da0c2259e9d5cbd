/* There is no debugger to stop in. */
#ifndef breakpoint
#define breakpoint() ((void)0)
#endif
