rc_library(selinux
  SOURCES
    app_labels.cpp
    compiled_contexts.cpp
    decisions.cpp
    labels.cpp
    lean_matching.cpp
    policy.cpp
    restorecon.cpp
    security.cpp
    vendor_triggers.cpp
  USES support property language
  LINKS dep::selinux dep::pcre2)
target_link_options(rc_selinux INTERFACE -Wl,--wrap=pcre2_match_8,--undefined=__wrap_pcre2_match_8)
