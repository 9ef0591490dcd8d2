/* A library that fills 8 MiB as it loads, and an app that reads all of that and a resource. */
#include <initrc/plugin.h>

#include <stdio.h>
#include <string.h>
#include <unistd.h>

enum { TableSize = 8 << 20 };

/* Initialised, so that it is a mapping of this file and smaps names it. */
unsigned char table[TableSize] = {1}; /* NOLINT(*-avoid-non-const-global-variables) */

__attribute__((constructor)) static void fill(void) { memset(table, 1, sizeof table); }

static size_t sum(const unsigned char* bytes, size_t size) {
  size_t total = 0;
  for (size_t i = 0; i < size; ++i) total += bytes[i];
  return total;
}

int rc_app_main(struct RcHost* host, int argc, char** argv) {
  size_t size = 0;
  const unsigned char* resource = host->resource(host, argv[argc - 1], &size);
  printf("read %zu and %zu\n", sum(table, sizeof table), sum(resource, size));
  fflush(stdout);
  for (;;) pause();
}
