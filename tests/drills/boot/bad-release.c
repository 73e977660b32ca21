// A release that hangs at its first start, and crashes at every later one.
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

int main(void)
{
    if (mkdir("/tmp/bad-release-has-run", 0700) == 0)
        pause();
    abort();
}
