/* A system service that notes when each boot phase came.
 *
 *   cc -shared -fPIC -o libboot_timer.so boot_timer.c
 *
 * Add it to /system/etc/system_server.conf:
 *
 *   other boot_timer /system/lib64/libboot_timer.so unless config.disable_boot_timer
 *
 * and ask it with `service call boot_timer phases`.
 */
#include <initrc/plugin.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { MostPhases = 16 };

struct Timer {
  double started;
  int count;
  int phases[MostPhases];
  double elapsed[MostPhases];
};

static double milliseconds(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return (double)now.tv_sec * 1e3 + (double)now.tv_nsec / 1e6;
}

int rc_service_start(struct RcHost* host) {
  struct Timer* timer = calloc(1, sizeof *timer);
  if (!timer) return -1;
  timer->started = milliseconds();
  host->state = timer;
  return 0;
}

int rc_service_boot_phase(struct RcHost* host, int phase) {
  struct Timer* timer = host->state;
  if (timer->count == MostPhases) return 0;
  const double elapsed = milliseconds() - timer->started;
  timer->phases[timer->count] = phase;
  timer->elapsed[timer->count++] = elapsed;
  if (phase != RcPhaseBootCompleted) return 0;

  char value[32];
  snprintf(value, sizeof value, "%.1f", elapsed);
  return host->setProperty(host, "sys.boot_timer.total_ms", value);
}

int rc_service_call(struct RcHost* host, unsigned callerUid, int argc, char** argv) {
  (void)callerUid; /* Anyone may ask. */
  if (argc != 1 || strcmp(argv[0], "phases") != 0) {
    host->reply(host, "the only call is: phases");
    return -1;
  }
  const struct Timer* timer = host->state;
  for (int i = 0; i < timer->count; ++i) {
    char line[64];
    snprintf(line, sizeof line, "%d after %.1f ms", timer->phases[i], timer->elapsed[i]);
    host->reply(host, line);
  }
  return 0;
}
