rc_library(selinux
  SOURCES labels.cpp policy.cpp security.cpp
  USES support property
  LINKS dep::selinux)
