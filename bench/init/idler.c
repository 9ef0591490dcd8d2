// A service that writes a byte to the pipe that its argument names, and then does nothing.

#include <fcntl.h>
#include <unistd.h>

int main(int argc, char** argv) {
  if (argc != 2 || write(open(argv[1], O_WRONLY), "s", 1) != 1) return 1;
  while (1) pause();
}
