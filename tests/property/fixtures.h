#pragma once

#include <functional>
#include <memory>

#include "harness/process.h"
#include "harness/scratch.h"
#include "harness/test.h"
#include "property/client.h"
#include "property/server.h"
#include "property/shared_areas.h"

namespace rc::test {

using Settings = std::vector<property::Setting>;

std::string testData(const std::string& name);
property::Contexts sampleContexts();

/// Runs `body` in a child that has a small tmpfs on `folder`, and returns what it gives.
std::string onSmallDisk(const std::string& folder, const std::function<std::string()>& body);

/// Uses up the space of the file system that `path` is on.
void fillDisk(const std::string& path);

/// The least of an init: it checks, records and publishes what it is sent.
struct Service {
  explicit Service(property::Generation generation = {33});

  /// Serves until `body`, run in a child, has ended.
  Finished serve(const std::function<int()>& body);

  Scratch root;
  property::Contexts contexts = sampleContexts();
  property::SharedAreas areas;
  property::Client client;
  Settings accepted;
  std::unique_ptr<EventLoop> loop = must(EventLoop::create());
  std::unique_ptr<property::Server> server;
};

}  // namespace rc::test

template <>
struct doctest::StringMaker<rc::property::Setting> {
  static String convert(const rc::property::Setting& setting) {
    return rc::cat(setting.name, '=', setting.value).c_str();
  }
};
