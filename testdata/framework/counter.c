/* The demo's lazy service: each call gets the next number. */
#include <initrc/plugin.h>

#include <stdio.h>
#include <stdlib.h>

int rc_service_start(struct RcHost* host) {
  host->state = calloc(1, sizeof(unsigned long));
  return host->state ? 0 : -1;
}

int rc_service_call(struct RcHost* host, unsigned callerUid, int argc, char** argv) {
  (void)callerUid, (void)argc, (void)argv;
  unsigned long* count = host->state;
  char line[32];
  snprintf(line, sizeof line, "%lu", ++*count);
  host->reply(host, line);
  return 0;
}
