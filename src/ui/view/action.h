/* What a key, a click or a console command does to a view as a whole. */
#ifndef UI_VIEW_ACTION_H
#define UI_VIEW_ACTION_H

struct view;

typedef void view_action(struct view *view, int argument);

#endif
