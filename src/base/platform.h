/* Everything that only Linux can answer. Elsewhere each question gets "unknown". */
#ifndef BASE_PLATFORM_H
#define BASE_PLATFORM_H

/* The running program's file, for the caller to free, or NULL. */
char *platform_program_path(void);

#endif
