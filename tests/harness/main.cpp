#define DOCTEST_CONFIG_IMPLEMENT
#include "harness/test.h"

#include <iostream>

namespace rc::test {
namespace {

/// The status that CTest is told to report as "Skipped".
constexpr int kSkipped = 77;

}  // namespace

void skip(const std::string& reason) {
  std::cout << "skipped: " << reason << std::endl;
  std::_Exit(kSkipped);
}

std::string sourcePath(const std::string& relative) { return RC_SOURCE_DIR "/" + relative; }
std::string buildPath(const std::string& relative) { return RC_BUILD_DIR "/" + relative; }

}  // namespace rc::test

int main(int argc, char** argv) { return doctest::Context(argc, argv).run(); }
