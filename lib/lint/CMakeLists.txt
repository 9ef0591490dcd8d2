rc_library(lint
  SOURCES
    baseline.cpp
    config.cpp
    device.cpp
    engine.cpp
    fixes.cpp
    forks.cpp
    formats.cpp
    index.cpp
    linking.cpp
    load_order.cpp
    manual.cpp
    operand_check.cpp
    project.cpp
    reporter.cpp
    rule.cpp
    rules/arguments.cpp
    rules/common.cpp
    rules/cycles.cpp
    rules/imports.cpp
    rules/ordering.cpp
    rules/paths.cpp
    rules/programs.cpp
    rules/properties.cpp
    rules/reading.cpp
    rules/selinux.cpp
    rules/service_names.cpp
    rules/service_setup.cpp
    rules/triggers.cpp
    sarif.cpp
    shell_script.cpp
    subject.cpp
    suppressions.cpp
    timeline.cpp
  USES support property syntax language image bytecode
  LINKS dep::llvm dep::re2)
set_source_files_properties(sarif.cpp PROPERTIES COMPILE_DEFINITIONS RC_VERSION="${PROJECT_VERSION}")
