rc_library(selinux
  SOURCES decisions.cpp labels.cpp lean_matching.cpp policy.cpp security.cpp vendor_triggers.cpp
  USES support property
  LINKS dep::selinux dep::pcre2)
target_link_options(rc_selinux INTERFACE -Wl,--wrap=pcre2_match_8,--undefined=__wrap_pcre2_match_8)
