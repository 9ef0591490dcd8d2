/* The demo's apps. Zygote preloads this library, so they all share one copy. */
#include <initrc/plugin.h>

#include <stdio.h>
#include <unistd.h>

_Noreturn static void idle(void) {
  for (;;) pause();
}

/* Logs a preloaded resource. */
int homeMain(struct RcHost* host, int argc, char** argv) {
  (void)argc, (void)argv;
  size_t size = 0;
  const char* greeting = host->resource(host, "/system/usr/share/greeting.txt", &size);
  if (greeting && size > 0) {
    char line[128];
    snprintf(line, sizeof line, "%.*s", (int)size - (greeting[size - 1] == '\n'), greeting);
    host->log(host, line);
  }
  idle();
}

/* Logs who it is. */
int rc_app_main(struct RcHost* host, int argc, char** argv) {
  (void)argc, (void)argv;
  char line[64];
  snprintf(line, sizeof line, "running as uid %u, a child of pid %d", getuid(), getppid());
  host->log(host, line);
  idle();
}
