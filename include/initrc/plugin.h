/* What a shared library defines to be a system service or an app of rczygote. C99 or C++. */
#ifndef INITRC_PLUGIN_H
#define INITRC_PLUGIN_H

#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The process that loaded the library. It stays valid until that process ends, and is for one
   thread at a time. Members are only ever added at the end. */
struct RcHost {
  /* The library's own, for what it keeps between calls. It starts as NULL. */
  void* state;

  /* Writes one line to the log, under the name of the service or app. */
  void (*log)(struct RcHost* host, const char* message);

  /* The value, or "" if it is unset. The text lasts until the next call of this function. */
  const char* (*getProperty)(struct RcHost* host, const char* name);

  /* Returns 0, or logs why it failed and returns -1. */
  int (*setProperty)(struct RcHost* host, const char* name, const char* value);

  /* The bytes of a file that zygote preloaded, or NULL if it did not. */
  const void* (*resource)(struct RcHost* host, const char* path, size_t* size);

  /* Within rc_service_call, adds a line to the answer. */
  void (*reply)(struct RcHost* host, const char* line);
};

/* The boot phases, numbered as Android's. */
enum RcPhase {
  RcPhaseWaitForDefaultDisplay = 100,
  RcPhaseLockSettingsReady = 480,
  RcPhaseSystemServicesReady = 500,
  RcPhaseActivityManagerReady = 550,
  RcPhaseThirdPartyAppsCanStart = 600,
  RcPhaseBootCompleted = 1000
};

#define RC_EXPORT __attribute__((visibility("default")))

/* A service defines the first of these three, and the others if it wants them. Each returns 0 for
   success. One that defines rc_service_call is published in servicemanager. */
RC_EXPORT int rc_service_start(struct RcHost* host);
RC_EXPORT int rc_service_boot_phase(struct RcHost* host, int phase);
RC_EXPORT int rc_service_call(struct RcHost* host, unsigned callerUid, int argc, char** argv);

/* An app defines this. argv[0] is its name, and it returns its exit status. */
RC_EXPORT int rc_app_main(struct RcHost* host, int argc, char** argv);

#ifdef __cplusplus
}
#endif

#endif
