#pragma once

#include <map>
#include <string>
#include <vector>

namespace rc::test {

/// A trace that rcexec wrote.
class Trace {
 public:
  /// Every value as text. A command's words are joined by spaces.
  using Line = std::map<std::string, std::string>;

  /// A last line that is still being written is left out.
  explicit Trace(const std::string& text);

  const std::vector<Line>& lines() const { return lines_; }

  /// The `key` of each `event` that has one.
  std::vector<std::string> field(const std::string& event, const std::string& key) const;
  std::vector<std::string> commands() const { return field("command", "words"); }
  std::vector<std::string> spawned() const { return field("spawn", "service"); }
  /// The values that a property has been given.
  std::vector<std::string> valuesOf(const std::string& property) const;
  std::vector<double> spawnTimes(const std::string& service) const;

 private:
  std::vector<Line> lines_;
};

}  // namespace rc::test
