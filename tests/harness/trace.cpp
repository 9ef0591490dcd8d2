#include "harness/trace.h"

#include <llvm/Support/FormatVariadic.h>
#include <llvm/Support/JSON.h>

#include "harness/test.h"

namespace rc::test {
namespace {

std::string textOf(const llvm::json::Value& value) {
  if (const auto text = value.getAsString()) return text->str();
  if (!value.getAsArray()) return llvm::formatv("{0}", value);
  Strings words;
  for (const auto& word : *value.getAsArray()) words.push_back(textOf(word));
  return join(words, " ");
}

}  // namespace

Trace::Trace(const std::string& text) {
  auto lines = split(text, '\n');
  lines.pop_back();
  for (const std::string_view line : lines) {
    auto parsed = llvm::json::parse(line);
    if (!parsed || !parsed->getAsObject()) FAIL(cat("not a JSON object: ", line));
    Line& fields = lines_.emplace_back();
    for (const auto& entry : *parsed->getAsObject())
      fields[entry.first.str()] = textOf(entry.second);
  }
}

Strings Trace::field(const std::string& event, const std::string& key) const {
  Strings values;
  for (const Line& line : lines_) {
    if (line.at("event") == event && line.contains(key)) values.push_back(line.at(key));
  }
  return values;
}

Strings Trace::valuesOf(const std::string& property) const {
  Strings values;
  for (const Line& line : lines_) {
    if (line.at("event") == "property" && line.at("name") == property)
      values.push_back(line.at("value"));
  }
  return values;
}

std::vector<double> Trace::spawnTimes(const std::string& service) const {
  std::vector<double> times;
  for (const Line& line : lines_) {
    if (line.at("event") == "spawn" && line.at("service") == service)
      times.push_back(std::stod(line.at("time")));
  }
  return times;
}

}  // namespace rc::test
