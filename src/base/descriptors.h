/* Keeps the process's table of file descriptors usable. */
#ifndef BASE_DESCRIPTORS_H
#define BASE_DESCRIPTORS_H

/* Call it before anything is opened. A closed standard stream stays unusable, but no port or file
 * can take its number and be sent the results. */
void descriptors_reserve_standard(void);
/* Calls fatal_exit() unless a few are free. Searches for models, ports and terminal types pass over
 * what cannot be opened, and would report that there are none. */
void descriptors_require_spare(void);

#endif
