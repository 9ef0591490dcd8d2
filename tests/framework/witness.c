/* Apps and a service that let the tests see, from inside, what rczygote gave them. */
#include <initrc/plugin.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

_Noreturn static void idle(void) {
  fflush(stdout);
  for (;;) pause();
}

int rc_app_main(struct RcHost* host, int argc, char** argv) {
  (void)host;
  printf("running");
  for (int i = 0; i < argc; ++i) printf(" <%s>", argv[i]);
  printf("\n");
  idle();
}

int exitWith(struct RcHost* host, int argc, char** argv) {
  (void)host;
  return argc == 2 ? atoi(argv[1]) : -1;
}

int printResource(struct RcHost* host, int argc, char** argv) {
  size_t size = 0;
  const char* bytes = host->resource(host, argv[argc - 1], &size);
  printf("resource: %.*s\n", bytes ? (int)size : 4, bytes ? bytes : "none");
  return 0;
}

int printVariable(struct RcHost* host, int argc, char** argv) {
  (void)host;
  const char* value = getenv(argv[argc - 1]);
  printf("%s: %s\n", argv[argc - 1], value ? value : "unset");
  return 0;
}

/* Logs the step. Fails or hangs there if test.fail_at or test.hang_at names it. */
static int take(struct RcHost* host, const char* step) {
  char line[64];
  snprintf(line, sizeof line, "witness at %s", step);
  host->log(host, line);
  if (strcmp(host->getProperty(host, "test.hang_at"), step) == 0) idle();
  return strcmp(host->getProperty(host, "test.fail_at"), step) == 0 ? 7 : 0;
}

int rc_service_start(struct RcHost* host) { return take(host, "start"); }

int rc_service_boot_phase(struct RcHost* host, int phase) {
  char step[16];
  snprintf(step, sizeof step, "%d", phase);
  return take(host, step);
}

/* Answers with the caller's uid and each word, or with much more for the word "flood". */
int rc_service_call(struct RcHost* host, unsigned callerUid, int argc, char** argv) {
  char line[32];
  snprintf(line, sizeof line, "uid %u", callerUid);
  host->reply(host, line);
  for (int i = 0; i < argc; ++i) host->reply(host, argv[i]);
  for (int i = 0; i < 100000 && strcmp(argv[0], "flood") == 0; ++i) host->reply(host, "line");
  return strcmp(argv[0], "refuse") == 0 ? 1 : take(host, "call");
}
