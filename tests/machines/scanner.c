// Preloaded, this acts like a virus scanner on Windows: two of three renames find their file in use.

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>

int rename(const char *from, const char *to) {
    static _Thread_local int attempts;
    if (++attempts % 3 == 0) return renameat(AT_FDCWD, from, AT_FDCWD, to);
    fputs("scanner: in use\n", stderr);
    errno = EACCES;
    return -1;
}
