/* A library that never finishes loading. */
#include <stdio.h>
#include <unistd.h>

__attribute__((constructor)) static void hang(void) {
  puts("stuck");
  fflush(stdout);
  for (;;) pause();
}
