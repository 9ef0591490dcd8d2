/* An app that writes the moment it started, in nanoseconds of the monotonic clock. */
#include <initrc/plugin.h>

#include <stdint.h>
#include <time.h>
#include <unistd.h>

int rc_app_main(struct RcHost* host, int argc, char** argv) {
  (void)host, (void)argc, (void)argv;
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  const int64_t stamp = (int64_t)now.tv_sec * 1000000000 + now.tv_nsec;
  return write(STDOUT_FILENO, &stamp, sizeof stamp) == sizeof stamp ? 0 : 1;
}

#ifdef AS_PROGRAM
int main(int argc, char** argv) { return rc_app_main(NULL, argc, argv); }
#endif
