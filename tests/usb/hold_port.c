/* Runs in the test machine, and plays another program that holds a port until it is killed. */
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <unistd.h>

int main(int argc, char **argv)
{
    if (argc != 3) {
        fputs("Usage: hold_port open|flock|exclusive DEVICE\n", stderr);
        return 2;
    }
    const char *way = argv[1];
    const char *device = argv[2];
    int fd = open(device, O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
    if (fd < 0 || (strcmp(way, "flock") == 0 && flock(fd, LOCK_EX | LOCK_NB) != 0) ||
        (strcmp(way, "exclusive") == 0 && ioctl(fd, TIOCEXCL) != 0)) {
        perror(device);
        return 1;
    }
    puts("holding");
    fflush(stdout);
    pause();
    return 0;
}
