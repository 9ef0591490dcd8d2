rc_library(language
  SOURCES
    checker.cpp
    decode_command.cpp
    decode_option.cpp
    decoder.cpp
    diagnose.cpp
    expansion.cpp
    ids.cpp
    keyword_check.cpp
    keywords.cpp
    misreading.cpp
    reference.cpp
    service_config.cpp
    triggers.cpp
    ueventd_script.cpp
  USES support property syntax)

rc_prefer_size(diagnose.cpp reference.cpp ueventd_script.cpp)
