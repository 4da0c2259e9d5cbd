/* The drawn views as lines of markup, for output that is not the screen. */
#ifndef HEAPSCOPE_CELLS_PRINTED_H
#define HEAPSCOPE_CELLS_PRINTED_H

#include "heapscope/cells/map.h"

MapPlan report_plan_map(const Scenes *scenes, MapView *view, int width);
void report_map(Text *text, const Scenes *scenes, MapView *view, const char *rival_name, int width);
void report_chart(Text *text, const Scene *scene, int width, int height);

#endif
