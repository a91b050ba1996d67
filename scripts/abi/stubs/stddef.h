/* See stdint.h. */
typedef int size_t;
