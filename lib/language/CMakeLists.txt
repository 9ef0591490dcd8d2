rc_library(language
  SOURCES
    checker.cpp
    decode_command.cpp
    decode_option.cpp
    decoder.cpp
    expansion.cpp
    ids.cpp
    keyword_check.cpp
    keywords.cpp
    misreading.cpp
    service_config.cpp
    triggers.cpp
  COLD
    diagnose.cpp
    reference.cpp
    ueventd_script.cpp
  USES support property syntax)
